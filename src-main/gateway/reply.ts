// Turns a call's events into an HTTP response.
import type { ServerResponse } from "node:http";
import { statusDetails } from "../core/codec/print/status.ts";
import { WirecallError } from "../core/errors.ts";
import type { MetadataEntry } from "../core/settings.ts";
import type { CallEvent } from "../core/transport/call.ts";
import { STATUS } from "../core/transport/status.ts";
import { failureJson, statusFailure, type Failure } from "./failure.ts";
import type { Route } from "./routes.ts";

/** A stream that fails at once gets its HTTP status. One that is only quiet gets 200 after this. */
const QUIET_MS = 1000;
const WRITE_CHARS = 64 * 1024;
const PROTOCOL_OWN = /^(content-type|content-length|date|grpc-.*)$/;

export const NDJSON = "application/x-ndjson";

function asHeaders(prefix: string, entries: MetadataEntry[]): [string, string][] {
  return entries
    .filter(
      ({ name, value }) =>
        !PROTOCOL_OWN.test(name) && /^[\w.-]+$/.test(name) && /^[ -~]*$/.test(value),
    )
    .map(({ name, value }) => [prefix + name, value]);
}

function passOn(response: ServerResponse, prefix: string, entries: MetadataEntry[]): void {
  const headers = asHeaders(prefix, entries);
  if (response.headersSent) response.addTrailers(headers);
  else for (const [name, value] of headers) response.appendHeader(name, value);
}

export function sendJson(response: ServerResponse, status: number, json: string): void {
  const length = Buffer.byteLength(json) + 1;
  response.writeHead(status, { "content-type": "application/json", "content-length": length });
  response.end(`${json}\n`);
}

export function sendFailure(response: ServerResponse, failure: Failure): void {
  if (response.headersSent) response.end(`{"error":${failureJson(failure)}}\n`);
  else sendJson(response, failure.http, failureJson(failure));
}

async function endOf(
  { status, trailers }: Extract<CallEvent, { type: "end" }>,
  { schema }: Route,
  response: ServerResponse,
): Promise<void> {
  passOn(response, "grpc-trailer-", trailers);
  if (status.code !== STATUS.OK) throw statusFailure(status, await statusDetails(trailers, schema));
}

export async function replyOnce(
  events: AsyncIterable<CallEvent>,
  route: Route,
  response: ServerResponse,
): Promise<void> {
  const messages: Uint8Array[] = [];
  for await (const event of events) {
    if (event.type === "headers") passOn(response, "grpc-metadata-", event.metadata);
    else if (event.type === "received") messages.push(...event.messages.slice(0, 2));
    else if (event.type === "end") await endOf(event, route, response);
    if (messages.length > 1) break;
  }
  const [message] = messages;
  if (message === undefined || messages.length > 1) {
    throw new WirecallError("reply", "The server did not answer with exactly one message.");
  }
  sendJson(response, 200, await route.printer.print(message));
}

/** Resolves when the client can take more, or has left. */
function write(response: ServerResponse, text: string): Promise<void> | undefined {
  if (response.write(text) || response.destroyed) return undefined;
  return new Promise((resolve) => {
    const done = (): void => {
      response.off("drain", done).off("close", done);
      resolve();
    };
    response.on("drain", done).on("close", done);
  });
}

/** One message a line. While the client is behind, nothing is read, which slows the server. */
export async function replyStream(
  events: AsyncIterable<CallEvent>,
  route: Route,
  response: ServerResponse,
): Promise<void> {
  const begin = (): ServerResponse =>
    response.headersSent
      ? response
      : response.writeHead(200, { "content-type": NDJSON, "x-accel-buffering": "no" });
  let quiet: NodeJS.Timeout | undefined;
  let lines = "";
  async function flush(): Promise<void> {
    const text = lines;
    lines = "";
    if (text) await write(begin(), text);
  }

  try {
    for await (const event of events) {
      if (event.type === "headers") {
        passOn(response, "grpc-metadata-", event.metadata);
        quiet = setTimeout(() => response.headersSent || begin().flushHeaders(), QUIET_MS);
      } else if (event.type === "received") {
        for (const message of event.messages) {
          const text = route.printer.print(message);
          lines += `${typeof text === "string" ? text : await text}\n`;
          if (lines.length > WRITE_CHARS) await flush();
        }
        await flush();
      } else if (event.type === "end") {
        await endOf(event, route, response);
      }
    }
  } finally {
    clearTimeout(quiet);
    // What came before a malformed message still goes out.
    await flush();
  }
  begin().end();
}
