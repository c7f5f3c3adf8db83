import { once } from "node:events";
import { request, type IncomingMessage, type OutgoingHttpHeaders } from "node:http";
import { text as readText } from "node:stream/consumers";

export interface Ask {
  method?: string;
  headers?: OutgoingHttpHeaders;
  body?: string | Uint8Array;
  /** Sent as it is, where a URL would tidy it. */
  path?: string;
}

/** Opens a request and leaves its body to the caller. Unlike fetch, it can set Host. */
export function begin(url: string, { method = "POST", headers, path }: Ask = {}) {
  const sending = request(url, { method, headers, agent: false, ...(path && { path }) });
  sending.on("error", () => {});
  const response = once(sending, "response").then(([first]) => first as IncomingMessage);
  response.catch(() => {});
  return { sending, response };
}

export async function ask(url: string, options: Ask = {}) {
  const { body, method = body === undefined ? "GET" : "POST" } = options;
  const { sending, response } = begin(url, { ...options, method });
  sending.end(body);
  const answer = await response;
  const text = await readText(answer);
  const lines = () =>
    text
      .trimEnd()
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  const { statusCode: status, headers, trailers } = answer;
  return { status, headers, trailers, text, lines, json: () => JSON.parse(text) };
}
