// What an HTTP request says about a call: its metadata, its deadline and its messages.
import type { IncomingMessage } from "node:http";
import { encodeBody } from "../core/codec/body/encode.ts";
import { placeWithin, splitMessages } from "../core/codec/body/split.ts";
import {
  type ErrorReport,
  messageOf,
  sentencesOf,
  toReport,
  WirecallError,
} from "../core/errors.ts";
import { formatBytes } from "../core/limits.ts";
import type { RequestSettings } from "../core/settings.ts";
import { decodeText } from "../core/text.ts";
import { STATUS } from "../core/transport/status.ts";
import { headersAsMetadata, override } from "../http/forward.ts";
import { Failure } from "./failure.ts";
import type { Route } from "./routes.ts";

const PREFIX = "grpc-metadata-";
const UNIT_SECONDS: Record<string, number> = { H: 3600, M: 60, S: 1, m: 1e-3, u: 1e-6, n: 1e-9 };
/** Timers count milliseconds in 31 bits. */
const MAX_SECONDS = 2_147_483;

export interface Limits {
  maxBodyBytes: number;
  maxMessageBytes: number;
}

function metadataName(header: string): string | undefined {
  if (header === "authorization") return header;
  const name = header.startsWith(PREFIX) ? header.slice(PREFIX.length) : undefined;
  // Each user agent takes a connection of its own, so callers could open them without end.
  return name === "user-agent" ? undefined : name;
}

function parseTimeout(text: string): number {
  const [, amount, unit = ""] = /^(\d{1,8})([HMSmun])$/.exec(text) ?? [];
  const seconds = Number(amount) * (UNIT_SECONDS[unit] ?? NaN);
  if (seconds > 0) return Math.min(seconds, MAX_SECONDS);
  throw new WirecallError("usage", `"${text}" is not a Grpc-Timeout.`, {
    fix: "Give a whole number above 0 and a unit, as in 5S or 250m.",
  });
}

/** The gateway's settings with what the request adds. The gateway's own metadata wins. */
export function settingsFor(request: IncomingMessage, own: RequestSettings): RequestSettings {
  const timeout = request.headers["grpc-timeout"];
  const deadline = timeout
    ? Math.min(parseTimeout(String(timeout)), own.deadline || Infinity)
    : own.deadline;
  const metadata = override(headersAsMetadata(request, metadataName), own.metadata);
  // A spread that then adds keys is ten times slower in V8, and this runs for every call.
  return Object.assign({}, own, { deadline, metadata });
}

function tooLarge(what: string, maxBytes: number): Failure {
  const message = `${what} is over the limit of ${formatBytes(maxBytes)}.`;
  return new Failure(413, STATUS.RESOURCE_EXHAUSTED, message);
}

export function demandPlainBody(request: IncomingMessage): void {
  const encoding = request.headers["content-encoding"] ?? "identity";
  if (encoding !== "identity") {
    const message = `The body is encoded as "${encoding}". Send it as plain JSON.`;
    throw new Failure(415, STATUS.INVALID_ARGUMENT, message);
  }
  if (request.readableDidRead) {
    throw new WirecallError("internal", "Something read the body before the gateway could.", {
      fix: "Mount the gateway ahead of any body parser.",
    });
  }
}

export async function readWhole(request: IncomingMessage, maxBytes: number): Promise<string> {
  if (Number(request.headers["content-length"]) > maxBytes) throw tooLarge("The body", maxBytes);
  const bytes = await new Promise<Buffer>((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    request.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size <= maxBytes) chunks.push(chunk);
      else if (size - chunk.length <= maxBytes) reject(tooLarge("The body", maxBytes));
    });
    request.on("end", () => resolve(Buffer.concat(chunks)));
    request.on("error", (cause) => reject(new WirecallError("cancelled", "Cancelled.", { cause })));
  });
  try {
    return decodeText(bytes, "");
  } catch (cause) {
    throw new WirecallError("body", messageOf(cause), { fix: "Send it as UTF-8.", cause });
  }
}

export async function encodeFor(
  { method, schema }: Route,
  text: string,
  maxMessageBytes: number,
  warn: (text: string) => void,
  stream = false,
): Promise<Uint8Array[]> {
  const onWarning = (warning: ErrorReport): void => warn(sentencesOf(warning));
  const messages = await encodeBody(method.input, text, schema, { stream, onWarning });
  if (messages.every(({ length }) => length <= maxMessageBytes)) return messages;
  throw tooLarge("The message", maxMessageBytes);
}

/** A stream's messages, each as soon as it is whole. The limit on a body holds for each. */
export async function* readStream(
  body: AsyncIterable<Uint8Array>,
  route: Route,
  limits: Limits,
  warn: (text: string) => void,
): AsyncIterable<Uint8Array> {
  const how = { typeName: route.method.input.typeName, maxChars: limits.maxBodyBytes };
  try {
    for await (const piece of splitMessages(body, how)) {
      yield* await encodeFor(route, piece.text, limits.maxMessageBytes, warn, true).catch(
        (error: unknown) => {
          throw placeWithin(error, piece);
        },
      );
    }
  } catch (error) {
    throw toReport(error).code === "limit" ? tooLarge("A message", limits.maxBodyBytes) : error;
  }
}
