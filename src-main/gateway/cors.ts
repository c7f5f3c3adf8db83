import type { IncomingMessage, ServerResponse } from "node:http";

/** Lets the page of an origin that the guard admitted read the answer. True for a preflight. */
export function answerCors(
  { method, headers }: IncomingMessage,
  response: ServerResponse,
): boolean {
  if (headers.origin === undefined) return false;
  response.setHeader("access-control-allow-origin", headers.origin);
  response.setHeader("access-control-expose-headers", "*");
  response.setHeader("vary", "Origin");
  if (method !== "OPTIONS") return false;
  response.writeHead(204, {
    "access-control-allow-methods": "GET, POST",
    "access-control-allow-headers": headers["access-control-request-headers"] ?? "",
    "access-control-max-age": "600",
  });
  response.end();
  return true;
}
