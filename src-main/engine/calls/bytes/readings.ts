// What the bytes of a field say, read as the user chose or as they plainly are.
import { z } from "zod";
import { formatBody } from "../../../core/codec/body/syntax/format.ts";
import { parseJson } from "../../../core/codec/body/syntax/json.ts";
import { printableText } from "../../../core/codec/print/bytes.ts";
import { sequenceLength } from "../../../core/codec/wire/guess.ts";
import { formatBytes, MIB } from "../../../core/limits.ts";
import { plural } from "../../../core/text.ts";
import type { Reading, Readings } from "../state.ts";

export const readingShape: z.ZodType<Reading, Reading> = z.union([
  z.enum(["base64", "text", "json", "hex", "uuid", "picture"]),
  z.object({ message: z.string() }),
]);

export const readingsShape: z.ZodType<Readings, Readings> = z.record(z.string(), readingShape);

/** Beside a value, only this much of it is read. */
const MOST_READ_BYTES = 4 * MIB;
const MOST_HEX_BYTES = 64 * 1024;
const HEX_ROW = 16;

/** Told by their first bytes, read as Latin-1. Nothing that a server says of a type is believed. */
const PICTURES: [pattern: RegExp, name: string, mediaType: string][] = [
  [/^\x89PNG\r\n/, "PNG", "image/png"],
  [/^\xff\xd8\xff/, "JPEG", "image/jpeg"],
  [/^GIF8[79]a/, "GIF", "image/gif"],
  [/^RIFF.{4}WEBP/s, "WebP", "image/webp"],
  [/^.{4}ftypavif/s, "AVIF", "image/avif"],
  [/^BM.{4}\0{4}/s, "BMP", "image/bmp"],
  [/^(\xef\xbb\xbf)?\s*(<[?!][^>]*>\s*)*<svg[\s>]/, "SVG", "image/svg+xml"],
];

/** `text` is what the bytes say. A `remark` is about them, or says why they say nothing. */
export interface Said {
  text?: string;
  remark?: string;
}

export interface ReadOptions {
  /** Spreads JSON and hex over lines. */
  indent: boolean;
  /** Throws if the bytes are not such a message. */
  printMessage(typeName: string, bytes: Uint8Array): string;
}

export const bufferOf = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export function pictureKind(bytes: Uint8Array): { name: string; mediaType: string } | undefined {
  const start = bufferOf(bytes).toString("latin1", 0, 1024);
  const found = PICTURES.find(([pattern]) => pattern.test(start));
  return found && { name: found[1], mediaType: found[2] };
}

/** Formats from the tokens, so that no digit of a long number is lost. */
function asJson(text: string | undefined, indent: boolean): string | undefined {
  if (text === undefined) return undefined;
  try {
    JSON.parse(text);
  } catch {
    return undefined;
  }
  const line = text.trim().replace(/\s*[\r\n]\s*/g, "");
  const tree = indent ? parseJson(line) : undefined;
  return tree?.faults.length === 0 ? formatBody(line, tree, "json") : line;
}

/** Any bytes as text, with `\xNN` for each one that does not print. */
function asEscapedText(bytes: Uint8Array): string {
  const escape = (part: Uint8Array): string =>
    bufferOf(part).toString("hex").replace(/../g, "\\x$&");
  let text = "";
  for (let at = 0; at < bytes.length;) {
    const character = bytes.subarray(at, (at += sequenceLength(bytes, at, bytes.length) || 1));
    text += printableText(character)?.replace("\\", "\\\\") ?? escape(character);
  }
  return text;
}

function asHex(bytes: Uint8Array, indent: boolean): string {
  const hex = bufferOf(bytes).toString("hex");
  if (!indent) return hex;
  const rows = hex.match(new RegExp(`.{1,${2 * HEX_ROW}}`, "g")) ?? [];
  return rows.map((row) => row.replace(/..(?!$)/g, "$& ")).join("\n");
}

function asUuid(bytes: Uint8Array): Said {
  if (bytes.length !== 16) return { remark: `not a UUID: ${plural(bytes.length, "byte")}, not 16` };
  return { text: asHex(bytes, false).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-") };
}

function asStart(bytes: Uint8Array, most: number, read: (start: Uint8Array) => string): Said {
  const text = read(bytes.subarray(0, most));
  return bytes.length > most ? { text, remark: `only its first ${formatBytes(most)}` } : { text };
}

function pictureRemark(bytes: Uint8Array): string | undefined {
  const kind = pictureKind(bytes);
  return kind && `${kind.name} picture, ${formatBytes(bytes.length)}`;
}

/** With no reading chosen, JSON reads as JSON and other printable bytes as text. */
export function readBytes(
  bytes: Uint8Array,
  reading: Reading | undefined,
  { indent, printMessage }: ReadOptions,
): Said {
  if (reading === "base64" || bytes.length === 0) return {};
  if (reading === "uuid") return asUuid(bytes);
  if (reading === "picture") return { remark: pictureRemark(bytes) ?? "not a picture" };
  if (reading === "hex") return asStart(bytes, MOST_HEX_BYTES, (start) => asHex(start, indent));
  if (typeof reading === "object") {
    try {
      return { text: printMessage(reading.message, bytes) };
    } catch (error) {
      return { remark: `not read as ${reading.message}: ${(error as Error).message}` };
    }
  }
  const text = printableText(bytes);
  if (text !== undefined && bytes.length > MOST_READ_BYTES)
    return asStart(bytes, MOST_READ_BYTES, (start) => bufferOf(start).toString());
  if (reading === "text")
    return text === undefined ? asStart(bytes, MOST_HEX_BYTES, asEscapedText) : { text };
  const json = reading === "json" || /^\s*[{[]/.test(text ?? "") ? asJson(text, indent) : undefined;
  if (json !== undefined) return { text: json };
  if (reading === "json") return { text, remark: "not JSON" };
  return text === undefined ? { remark: pictureRemark(bytes) } : { text };
}
