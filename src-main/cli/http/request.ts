// What is sent: first from the flags, then after each redirect.
import { validateHeaderName, validateHeaderValue } from "node:http";
import { unescape } from "node:querystring";
import { WirecallError } from "../../core/errors.ts";
import type { MetadataEntry } from "../../core/settings.ts";
import { isSecretName } from "../../core/secret-names.ts";
import { version } from "../version.ts";
import { type Body, openBody } from "./body.ts";
import type { DataPart, HttpFlags } from "./flags.ts";

export interface HttpRequest {
  url: URL;
  method: string;
  headers: MetadataEntry[];
  body?: Body;
  /** Whether the client certificate from the flags is offered. */
  identified: boolean;
}

const REDIRECTS = [301, 302, 303, 307, 308];

function parseUrl(text: string, base?: URL): URL {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  if (url?.protocol === "http:" || url?.protocol === "https:") return url;
  const what = base ? "The server redirects to something that" : "The URL";
  throw new WirecallError("address", `${what} is not a valid http:// or https:// URL.`);
}

/** curl's forms: `name: value`, `name:` to drop a header, and `name;` for an empty one. */
function parseHeader(text: string): MetadataEntry {
  const [, spelt = "", mark, rest = ""] = /^([^:;]*)([:;])(.*)$/s.exec(text) ?? [];
  // Node writes a header's characters as single bytes.
  const [name, value] = [spelt.trim(), Buffer.from(rest.trim()).toString("latin1")];
  try {
    validateHeaderName(name);
    validateHeaderValue(name, value);
  } catch (cause) {
    const message = "A header is written as 'name: value', on one line.";
    throw new WirecallError("usage", message, { cause });
  }
  return { name, value, disabled: mark === ":" && value === "" };
}

function basicAuth(url: URL, user: string | undefined): string | undefined {
  const inUrl =
    url.username || url.password ? unescape(`${url.username}:${url.password}`) : undefined;
  const pair = user === undefined ? inUrl : user.includes(":") ? user : `${user}:`;
  return pair && `Basic ${Buffer.from(pair).toString("base64")}`;
}

export async function firstRequest(
  text: string,
  flags: HttpFlags,
  parts: DataPart[],
): Promise<HttpRequest> {
  const wantsTls = flags.insecure || flags.cacert || flags.cert;
  const scheme = /^\s*[a-z][\w+.-]*:\/\//i.test(text) ? "" : wantsTls ? "https://" : "http://";
  const url = parseUrl(scheme + text.trim());
  const body = await openBody(parts);
  const json = parts.some(({ flag }) => flag === "json") ? "application/json" : undefined;
  const usual = Object.entries({
    Host: url.host,
    Authorization: basicAuth(url, flags.user),
    "User-Agent": flags.userAgent ?? `wirecall/${version()}`,
    Accept: json ?? "*/*",
    "Accept-Encoding": flags.compressed ? "gzip, deflate, br" : undefined,
    "Content-Type": body && (json ?? "application/x-www-form-urlencoded"),
  }).flatMap(([name, value]) => (value ? [parseHeader(`${name}: ${value}`)] : []));
  const typed = flags.header?.map(parseHeader) ?? [];
  const names = typed.map(({ name }) => name.toLowerCase());
  const headers = [...usual.filter(({ name }) => !names.includes(name.toLowerCase())), ...typed];
  return {
    url,
    method: flags.request ?? (flags.head ? "HEAD" : body ? "POST" : "GET"),
    headers: headers.filter(({ disabled }) => !disabled),
    body,
    identified: true,
  };
}

/** The request that a redirect asks for, or undefined when the response is not one. */
export function redirected(
  request: HttpRequest,
  status: number,
  location: string | undefined,
): HttpRequest | undefined {
  if (!REDIRECTS.includes(status) || location === undefined) return undefined;
  const url = parseUrl(Buffer.from(location, "latin1").toString(), request.url);
  const next = { ...request, url };
  if ((status === 303 && next.method !== "HEAD") || (status < 303 && next.method === "POST")) {
    next.method = "GET";
    next.body = undefined;
    next.headers = next.headers.filter(({ name }) => !/^(content-|transfer-encoding)/i.test(name));
  }
  if (next.body?.repeatable === false) {
    const message = `The server redirects to ${url.origin}${url.pathname}, and a piped body cannot be sent again.`;
    throw new WirecallError("body", message, { fix: "Use that URL, or give the body as a file." });
  }
  if (url.origin !== request.url.origin) {
    const kept = next.headers.filter(
      ({ name }) => !isSecretName(name) && !/^host$|auth/i.test(name),
    );
    next.headers = [{ name: "Host", value: url.host }, ...kept];
    next.identified = false;
  }
  return next;
}
