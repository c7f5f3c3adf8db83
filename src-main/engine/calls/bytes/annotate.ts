// ProtoJSON with the reading of each bytes value beside it, as a comment. Being part of the text,
// a reading is found by a search, compared in Changes and paged with a large message.
import { createHash } from "node:crypto";
import type { Span } from "../../../core/codec/body/syntax/tree.ts";
import { createPrinter } from "../../../core/codec/print/message.ts";
import { formatBytes, MIB } from "../../../core/limits.ts";
import type { Types } from "../../../core/schema/schema.ts";
import { ROW_READING, type Picture, type ShownText, type ViewOptions } from "../state.ts";
import { type BytesValue, type Marked, markFor, partsOf } from "./marks.ts";
import { bufferOf, pictureKind, readBytes, type Said } from "./readings.ts";

/** The base64 of a longer value would bury the fields after it. */
const LONGEST_SHOWN_BYTES = 16 * 1024;
const SHORTENED_BYTES = 36;
/** A value and its reading share a line up to this length. */
const SHARED_LINE_CHARS = 72;
const ROW_BASE64_CHARS = 16;
const ROW_READ_BYTES = 64 * 1024;
const MOST_PICTURES = 24;
const MOST_PICTURE_BYTES = 16 * MIB;
/** A message in bytes may hold bytes that are read as a message, and so on. */
const MOST_NESTED = 4;

/** A stretch that differs from ProtoJSON: a reading, or the shortened base64 of `bytes`. */
export interface Note extends Span {
  bytes?: Uint8Array;
}

export interface Annotated {
  text: string;
  notes: Note[];
  /** The bytes values, by where each starts. */
  values: Map<number, BytesValue>;
}

/** How bytes are read in one view. */
export interface Reader {
  /** Gets the types that some values are to be read as. */
  load(values: BytesValue[]): Promise<unknown>;
  read(value: BytesValue, indent: boolean): Said;
}

export function createReader(types: Types | undefined, view: ViewOptions, depth = 0): Reader {
  const { readings = {}, emitDefaults, protoNames } = view;

  function printMessage(name: string, message: Uint8Array, indent: boolean): string {
    const type = types?.registry.getMessage(name);
    if (!types || !type) throw new Error("the schema has no such type");
    if (depth >= MOST_NESTED) throw new Error("it lies too deep in other bytes");
    const values: BytesValue[] = [];
    const text = createPrinter(type, types, {
      ...{ emitDefaults, protoNames, indent: indent ? 2 : 0, unknownFields: true },
      bytes: (field, bytes) => markFor(values, { field, bytes }),
    }).printNow(message, indent ? undefined : ROW_READ_BYTES);
    const inner = createReader(types, view, depth + 1);
    return indent
      ? annotate({ text, values }, inner).text
      : annotateRow({ text, values }, inner, ROW_READ_BYTES, [" (", ")"]);
  }

  return {
    load(values) {
      const chosen = [...new Set(values.map(({ field }) => readings[field]))];
      const names = chosen.flatMap((one) => (typeof one === "object" ? one.message : []));
      const missing = names.filter((name) => !types?.registry.getMessage(name));
      return Promise.allSettled(missing.map(async (name) => types?.fetchType(name)));
    },
    read: ({ field, bytes }, indent) =>
      readBytes(bytes, readings[field], {
        indent,
        printMessage: (name, message) => printMessage(name, message, indent),
      }),
  };
}

export const base64Of = (bytes: Uint8Array): string => bufferOf(bytes).toString("base64");

/** Spaces at its ends would go unseen, so such a text is quoted. */
const visible = (text: string): string => (/^\s|\s$/.test(text) ? JSON.stringify(text) : text);

function linesOf({ text, remark }: Said): string[] {
  const isOneLine = text !== undefined && !/[\r\n]/.test(text.trim());
  const lines = isOneLine ? [visible(text)] : (text?.split(/\r\n|[\r\n]/) ?? []);
  return remark === undefined ? lines : [`(${remark})`, ...lines];
}

/** The digest lets Changes tell two values apart that start alike. */
function shortenedLine(bytes: Uint8Array): string {
  const digest = createHash("sha256").update(bytes).digest("hex").slice(0, 12);
  return `(base64 shortened here: ${formatBytes(bytes.length)}, SHA-256 ${digest}…)`;
}

/** Fills the marks of an indented text. It stops soon after `maxChars`. */
export function annotate(marked: Marked, reader: Reader, maxChars = Infinity): Annotated {
  const [notes, values]: [Note[], Annotated["values"]] = [[], new Map()];
  let text = "";
  let indent = "";
  let comment = "";

  function add(part: string, note?: Omit<Note, keyof Span>): void {
    if (note) notes.push({ start: text.length, end: text.length + part.length, ...note });
    text += part;
  }

  for (const [part, value] of partsOf(marked)) {
    // The reading of the value before goes after that value's comma.
    const comma = part.startsWith(",") ? 1 : 0;
    add(part.slice(0, comma));
    // A message too large to indent is one line, which a comment would swallow.
    if (comment && (part === "" || part[comma] === "\n")) add(comment, {});
    add(part.slice(comma));
    if (!value || text.length > maxChars) break;

    const lineStart = part.lastIndexOf("\n");
    if (lineStart !== -1) indent = /^ */.exec(part.slice(lineStart + 1))?.[0] ?? "";
    const { bytes } = value;
    const isLong = bytes.length > LONGEST_SHOWN_BYTES;
    const json = isLong
      ? `"${base64Of(bytes.subarray(0, SHORTENED_BYTES))}…"`
      : `"${base64Of(bytes)}"`;
    values.set(text.length, value);
    add(json, isLong ? { bytes } : undefined);
    const lines = [...(isLong ? [shortenedLine(bytes)] : []), ...linesOf(reader.read(value, true))];
    comment =
      lines.length === 1 && json.length + (lines[0]?.length ?? 0) <= SHARED_LINE_CHARS
        ? ` // ${lines[0]}`
        : lines.map((line) => `\n${indent}// ${line}`).join("");
  }
  return { text, notes, values };
}

/** What some bytes say, on one line. */
export function lineOf(value: BytesValue, reader: Reader): string | undefined {
  if (value.bytes.length > ROW_READ_BYTES) return `(${formatBytes(value.bytes.length)})`;
  const { text, remark } = reader.read(value, false);
  if (text === undefined) return remark && `(${remark})`;
  return visible(text).replace(/\r\n|[\r\n]/g, "↵");
}

/** Fills the marks of a row of the message list, where a reading matters more than its base64. */
export function annotateRow(
  marked: Marked,
  reader: Reader,
  maxChars: number,
  [open, close]: readonly [string, string] = ROW_READING,
): string {
  let text = "";
  for (const [part, value] of partsOf(marked)) {
    text += part;
    if (!value || text.length > maxChars) break;
    const line = lineOf(value, reader);
    const base64 = base64Of(value.bytes.subarray(0, maxChars));
    const isShortened = line !== undefined && base64.length > ROW_BASE64_CHARS;
    text += isShortened ? `"${base64.slice(0, ROW_BASE64_CHARS / 2)}…"` : `"${base64}"`;
    if (line !== undefined) text += `${open}${line}${close}`;
  }
  return text.slice(0, maxChars);
}

/** A stretch of the text as ProtoJSON: with no readings, and with all of its base64. */
export function plainText({ text, notes }: Annotated, { start, end }: Span): string {
  let [plain, at] = ["", start];
  for (const note of notes) {
    if (note.end <= start || note.start >= end) continue;
    // Whoever selects within one reading wants that.
    if (!note.bytes && note.start <= start && end <= note.end) return text.slice(start, end);
    plain += text.slice(at, Math.max(at, note.start));
    if (note.bytes) plain += `"${base64Of(note.bytes)}"`;
    at = note.end;
  }
  return plain + text.slice(at, Math.max(at, end));
}

/** A data URL in an `img` can run no script and fetch nothing, even if it holds SVG. */
export function pictureOf({ bytes }: BytesValue): string | undefined {
  const kind = bytes.length <= MOST_PICTURE_BYTES ? pictureKind(bytes) : undefined;
  return kind && `data:${kind.mediaType};base64,${base64Of(bytes)}`;
}

/** What the page needs to draw the first `maxChars` of a text. */
export function forPage(
  { text, notes, values }: Annotated,
  { readings = {} }: ViewOptions,
  maxChars = Infinity,
): ShownText {
  const pictures: Picture[] = [];
  let room = MOST_PICTURE_BYTES;
  for (const [offset, value] of values) {
    if (offset > maxChars || pictures.length === MOST_PICTURES) break;
    const url =
      readings[value.field] === "picture" && (room -= value.bytes.length) >= 0 && pictureOf(value);
    if (url) pictures.push({ offset, url, field: value.field });
  }
  return {
    text: text.slice(0, maxChars),
    notes: notes.flatMap(({ start, end, bytes }) =>
      start < maxChars ? { start, end, isReading: !bytes } : [],
    ),
    pictures,
  };
}
