import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";

export interface Tokens {
  /** `?token=...`, which opens the page and its socket. */
  search: string;
  isIn(search: string): boolean;
  /**
   * Lets the page fetch the extra files by plain relative URLs. Browsers send a cookie to every
   * port of a host, so it holds a secret of its own that opens nothing else.
   */
  setCookie(request: IncomingMessage): string;
  hasCookie(request: IncomingMessage): boolean;
}

const secret = (): string => randomBytes(24).toString("base64url");
const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
const same = (a: string, b: string): boolean => timingSafeEqual(digest(a), digest(b));

export function createTokens(basePath: string): Tokens {
  const token = secret();
  const filesToken = secret();
  // Named by port, so that two servers on one host do not replace each other's.
  const cookie = ({ socket }: IncomingMessage): string =>
    `wirecall-${socket.localPort ?? 0}=${filesToken}`;
  return {
    search: `?token=${token}`,
    isIn: (search) => same(new URLSearchParams(search).get("token") ?? "", token),
    setCookie: (request) => `${cookie(request)}; Path=${basePath}/s/; HttpOnly; SameSite=Strict`,
    hasCookie: (request) =>
      (request.headers.cookie ?? "").split(";").some((each) => same(each.trim(), cookie(request))),
  };
}
