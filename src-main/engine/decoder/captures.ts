// Bodies and HAR files that a page has open. They stay in memory only, since they hold secrets.
import { randomUUID } from "node:crypto";
import { type BodyShape, PLAIN_PROTOBUF } from "../../core/codec/captured/content-type.ts";
import { outcomeOf, protocolOf } from "../../core/codec/captured/har-call.ts";
import { type HarCall, looksLikeHar, readHar } from "../../core/codec/captured/har.ts";
import { methodIn } from "../../core/codec/captured/naming.ts";
import { guessContentType, startOfText, textKindOf } from "../../core/codec/captured/sniff.ts";
import { type ByteText, guessByteText, parseByteText } from "../../core/codec/wire/byte-text.ts";
import { WirecallError } from "../../core/errors.ts";
import { loadSchema } from "../../core/schema/load.ts";
import { decodeText } from "../../core/text.ts";
import type { BodyRef, CaptureSummary } from "./state.ts";

export interface CapturedBody {
  bytes: Uint8Array;
  contentType: string;
  damage?: string;
  /** The frames that the user has rewritten, by the content type that cut them and their index. */
  edits: Map<string, Map<number, Uint8Array>>;
}

export interface Capture {
  summary: CaptureSummary;
  calls: HarCall[];
  /** One body, or each call's request and response in turn. */
  bodies: CapturedBody[];
}

function contentTypeOf({ framing, codec }: BodyShape): string {
  if (framing === "plain") return codec === "json" ? "application/json" : PLAIN_PROTOBUF;
  return framing === "grpc-web-text"
    ? "application/grpc-web-text"
    : `application/${framing}+${codec}`;
}

function bodyCapture(name: string, bytes: Uint8Array): Capture {
  const body = { bytes, contentType: guessContentType(bytes) ?? PLAIN_PROTOBUF, edits: new Map() };
  return { summary: { id: randomUUID(), name, size: bytes.length }, calls: [], bodies: [body] };
}

async function harCapture(name: string, text: string): Promise<Capture> {
  const calls = readHar(text, name);
  if (calls.length === 0) {
    throw new WirecallError("file", `${name} holds no gRPC-Web or Connect call.`, {
      fix: "Record the page while it makes its calls, and export the HAR file with content.",
    });
  }
  const types = await loadSchema();
  const listed = await Promise.all(
    calls.map(async (call) => ({
      method: methodIn(call.url),
      url: call.url.replace(/\?.*/s, ""),
      protocol: protocolOf(call),
      outcome: await outcomeOf(call, types),
    })),
  );
  const bodies = calls
    .flatMap(({ request, response }) => [request, response])
    .map(({ bytes, shape, damage }) => ({
      bytes,
      contentType: contentTypeOf(shape),
      damage,
      edits: new Map(),
    }));
  return { summary: { id: randomUUID(), name, size: text.length, calls: listed }, calls, bodies };
}

export async function captureText(name: string, text: string, kind?: ByteText): Promise<Capture> {
  if (looksLikeHar(text)) return harCapture(name, text);
  return bodyCapture(name, parseByteText(text, kind ?? guessByteText(text)));
}

/** A file holds a HAR log, hex, base64 or the bytes themselves. */
export async function captureFile(name: string, bytes: Uint8Array): Promise<Capture> {
  if (/\.har$/i.test(name) || looksLikeHar(startOfText(bytes))) {
    return harCapture(name, decodeText(bytes, name));
  }
  const kind = guessContentType(bytes) ? undefined : textKindOf(bytes);
  return bodyCapture(name, kind ? parseByteText(decodeText(bytes, name, "latin1"), kind) : bytes);
}

export function bodyIn({ bodies }: Capture, { call = 0, side }: BodyRef): CapturedBody {
  const body = bodies[call * 2 + (side === "response" ? 1 : 0)];
  if (body === undefined) throw new WirecallError("not-found", "The capture has no such call.");
  return body;
}
