// Presents a call as an HTTP response.
import type { ServerResponse } from "node:http";
import type { CallObserver } from "../core/client/invoke.ts";
import { type CallResult, statusOrThrow } from "../core/client/result.ts";
import { warnOfOddities } from "../core/codec/print/oddities.ts";
import type { MetadataEntry } from "../core/settings.ts";
import { failureJson, statusFailure, type Failure } from "./failure.ts";
import type { Route } from "./routes.ts";
import type { Warnings } from "./warnings.ts";

/** A stream that fails at once gets its HTTP status. One that is only quiet gets 200 after this. */
const QUIET_MS = 1000;
const WRITE_CHARS = 64 * 1024;
const PROTOCOL_OWN = /^(content-type|content-length|date|grpc-.*)$/;

/** Makes the call, as this observer watches. */
type Invoke = (observer: CallObserver) => Promise<CallResult>;

export const NDJSON = "application/x-ndjson";

function asHeaders(prefix: string, entries: MetadataEntry[]): [string, string][] {
  return entries
    .filter(
      ({ name, value }) =>
        !PROTOCOL_OWN.test(name) && /^[\w.-]+$/.test(name) && /^[ -~]*$/.test(value),
    )
    .map(({ name, value }) => [prefix + name, value]);
}

function passOn(response: ServerResponse, headers: [string, string][]): void {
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

/** Passes the trailers on, and throws unless the call passed. */
function demandPassed(result: CallResult, response: ServerResponse, { late }: Warnings): void {
  const { status, details } = statusOrThrow(result);
  passOn(response, [...asHeaders("grpc-trailer-", result.trailers), ...late]);
  if (!result.passed) throw statusFailure(status, details);
}

export async function replyOnce(
  invoke: Invoke,
  route: Route,
  response: ServerResponse,
  warnings: Warnings,
): Promise<void> {
  const result = await invoke({});
  passOn(response, asHeaders("grpc-metadata-", result.headers));
  demandPassed(result, response, warnings);
  const reply = result.replies[0] as Uint8Array;
  sendJson(response, 200, await route.printer.print(reply, Infinity, warnOfOddities(warnings.add)));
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
  invoke: Invoke,
  route: Route,
  response: ServerResponse,
  warnings: Warnings,
): Promise<void> {
  const begin = (): ServerResponse =>
    response.headersSent
      ? response
      : response.writeHead(200, { "content-type": NDJSON, "x-accel-buffering": "no" });
  const onOddity = warnOfOddities(warnings.add);
  let quiet: NodeJS.Timeout | undefined;
  let lines = "";
  async function flush(): Promise<void> {
    const text = lines;
    lines = "";
    if (text) await write(begin(), text);
  }

  const result = await invoke({
    onHeaders(metadata) {
      passOn(response, asHeaders("grpc-metadata-", metadata));
      quiet = setTimeout(() => response.headersSent || begin().flushHeaders(), QUIET_MS);
    },
    async onReplies(messages) {
      for (const message of messages) {
        const text = route.printer.print(message, Infinity, onOddity);
        lines += `${typeof text === "string" ? text : await text}\n`;
        if (lines.length > WRITE_CHARS) await flush();
      }
      await flush();
    },
  });
  clearTimeout(quiet);
  await flush();
  demandPassed(result, response, warnings);
  begin().end();
}
