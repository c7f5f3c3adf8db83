// Turns a body's text, file or pipe into a call's messages.
import type { CallTarget } from "../../core/client/prepare.ts";
import type { ReadBodyFile } from "../../core/codec/body/encode.ts";
import { Cursor } from "../../core/codec/wire/cursor.ts";
import { isMessage } from "../../core/codec/wire/guess.ts";
import {
  type ErrorReport,
  formatPlace,
  fromReport,
  sentencesOf,
  toReport,
  WirecallError,
} from "../../core/errors.ts";
import { MIB } from "../../core/limits.ts";
import { decodeText } from "../../core/text.ts";
import { sendsStream } from "../../core/transport/call.ts";
import { warn } from "../output.ts";
import { readAll, type Source } from "../source.ts";

/** A stream in a file up to this size is checked whole before any of it is sent. */
const MOST_CHECKED_BYTES = 32 * MIB;

export type Messages = Uint8Array[] | AsyncIterable<Uint8Array>;

export interface Reading {
  /** Told from the text when it is not given. */
  format?: "json" | "text";
  /** The workspace in which the files that the body names are looked for first. */
  root?: string;
}

/** Text format starts with a field's name, or with an extension's in brackets. JSON never does. */
export function detectFormat(text: string): "json" | "text" {
  const start = text.slice(0, 64 * 1024).replace(/^\s*#.*$/gm, "");
  return /^\s*(?:[a-z_]\w*|\[[a-z_][\w./]*\])\s*[:{<]/i.test(start) ? "text" : "json";
}

/** A stream can repeat one mistake in every message. */
const MOST_WARNINGS = 11;
let warnings = 0;

function inFile(error: unknown, file: string | undefined): unknown {
  if (!(error instanceof WirecallError) || !error.place || file === undefined) return error;
  const { code, message, fix, place, detail } = error;
  return new WirecallError(code, message, { fix, detail, place: { ...place, file } });
}

/** The user wrote the body, so the files that it names need no trust. */
function fileReader(root: string | undefined): ReadBodyFile {
  return async (file) => {
    const { bodyFileReader } = await import("../../core/workspace/body-files.ts");
    return bodyFileReader({ root, isOwn: () => true })(file);
  };
}

/** `locate` moves an error or a warning from the text to its place in the user's input. */
async function encodeAt(
  target: CallTarget,
  text: string,
  { format = detectFormat(text), root }: Reading,
  locate: (error: unknown) => unknown,
): Promise<Uint8Array[]> {
  function onWarning(warning: ErrorReport): void {
    const { place } = toReport(locate(fromReport(warning)));
    if (warnings++ < MOST_WARNINGS)
      warn([place && formatPlace(place), sentencesOf(warning)].filter(Boolean).join(": "));
  }
  try {
    const readFile = fileReader(root);
    return await target.encode(text, { format, readFile, onWarning });
  } catch (error) {
    throw locate(error);
  }
}

export function encodeText(
  target: CallTarget,
  text: string,
  reading: Reading,
  file?: string,
): Promise<Uint8Array[]> {
  return encodeAt(target, text, reading, (error) => inFile(error, file));
}

async function* startingWith(first: Buffer, rest: AsyncIterator<Buffer>): AsyncIterable<Buffer> {
  yield first;
  yield* { [Symbol.asyncIterator]: () => rest };
}

async function* encodeLive(
  target: CallTarget,
  source: Source,
  reading: Reading,
): AsyncIterable<Uint8Array> {
  const { placeWithin, splitMessages } = await import("../../core/codec/body/split.ts");
  const chunks = source.chunks()[Symbol.asyncIterator]();
  const first = await chunks.next();
  if (first.done) return;
  // Without byte-order marks and the zeros of UTF-16, the start reads alike in every encoding.
  const start = first.value.toString("latin1").replace(/[^\t-~]/g, "");
  const format = reading.format ?? detectFormat(start);
  const how = { format, typeName: target.descriptor?.input.typeName };
  for await (const piece of splitMessages(startingWith(first.value, chunks), how)) {
    const locate = (error: unknown): unknown => placeWithin(error, piece, source.name);
    yield* await encodeAt(target, piece.text, { ...reading, format }, locate);
  }
}

/** Bytes go as they are. The one exception is JSON keyed by field number, as replies are printed. */
async function readRaw(target: CallTarget, source: Source): Promise<Uint8Array[]> {
  const bytes = await readAll(source);
  if (isMessage(new Cursor(bytes), 0, bytes.length)) return [bytes];
  const start = bytes
    .toString("latin1", 0, 1024)
    .replace(/\0|^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/g, "");
  if (/^\s*\[?\s*\{\s*["}]/.test(start)) {
    return encodeText(target, decodeText(bytes, source.name), {}, source.name);
  }
  warn(`The body in ${source.name} is not well-formed protobuf. It is sent as it is.`);
  return [bytes];
}

/** A stream's messages are read as the call takes them, so a pipe or a person can converse. */
export async function readMessages(
  target: CallTarget,
  source: Source,
  reading: Reading,
): Promise<Messages> {
  if (!target.descriptor) return readRaw(target, source);
  if (sendsStream(target.kind) && (source.size ?? Infinity) > MOST_CHECKED_BYTES) {
    return encodeLive(target, source, reading);
  }
  if (source.isTerminal) {
    for await (const message of encodeLive(target, source, reading)) return [message];
    return [new Uint8Array()];
  }
  return encodeText(target, decodeText(await readAll(source), source.name), reading, source.name);
}
