import type { IncomingMessage } from "node:http";
import { WirecallError } from "../core/errors.ts";

/** `/tools/grpc`, or "" for the root, however its slashes were typed. */
export function parseBasePath(text = ""): string {
  const parts = text.trim().split("/").filter(Boolean);
  if (parts.every((part) => /^[\w.~@-]+$/.test(part) && !/^\.\.?$/.test(part))) {
    return parts.map((part) => `/${part}`).join("");
  }
  throw new WirecallError("usage", `"${text}" cannot be a base path.`, {
    fix: "Use letters, digits and . _ ~ @ - between slashes, as in /tools/grpc.",
  });
}

export interface Target {
  /** Below the base path, still percent-encoded. It is "" for the base path with no final slash. */
  path: string;
  /** With its question mark, or "". */
  search: string;
}

/** What a request asks for, or undefined if that lies outside the base path. */
export function targetOf(request: IncomingMessage, basePath: string): Target | undefined {
  // Express cuts the mount point off `url`.
  const url = (request as { originalUrl?: string }).originalUrl ?? request.url ?? "";
  const mark = url.indexOf("?");
  const path = mark === -1 ? url : url.slice(0, mark);
  if (path !== basePath && !path.startsWith(`${basePath}/`)) return undefined;
  return { path: path.slice(basePath.length), search: mark === -1 ? "" : url.slice(mark) };
}

/** Undefined where the percent-encoding is broken. */
export function decodePath(path: string): string | undefined {
  try {
    return decodeURIComponent(path);
  } catch {
    return undefined;
  }
}
