// Reads back the JSON that print/numbered.ts writes. That JSON leaves out wire types, field order
// and padded varints, so each value takes those from the record of the original that it replaces.
import { MAX_NESTING } from "../../limits.ts";
import { ByteSink } from "./byte-sink.ts";
import { readBase64, readHex } from "./byte-text.ts";
import { Cursor, END_GROUP, GROUP, LEN, MAX_FIELD_NUMBER, VARINT } from "./cursor.ts";
import { isLongInteger, isMessage } from "./guess.ts";
import { JsonTokens } from "./json-tokens.ts";
import { kindOfNumber, NUMBER_KINDS, takeNumber, writeNumber } from "./numbered-values.ts";
import { Placement, recordsByNumber } from "./placement.ts";
import { type UsualWire, usualWires } from "./usual-wire.ts";

/** A record of the original. */
export interface Old extends Pick<Cursor, "wire" | "start" | "end" | "next" | "low" | "high"> {
  at: number;
}

export interface NumberedJob {
  tokens: JsonTokens;
  sink: ByteSink;
  /** Over the original message, or over no bytes. */
  cursor: Cursor;
  /** The field numbers that lead to the value being written. */
  path: number[];
  usualWire: UsualWire;
}

const KIND_NAMES = ["string", "bytes", "hex", "group", ...NUMBER_KINDS.keys()].join(", ");

export function oldRecord(cursor: Cursor, at: number | undefined): Old | undefined {
  if (at === undefined || !cursor.record(at, cursor.bytes.length)) return undefined;
  const { wire, start, end, next, low, high } = cursor;
  return { at, wire, start, end, next, low, high };
}

function writeNumberRecord(job: NumberedJob, number: number, kind: string, old?: Old): void {
  const value = takeNumber(job.tokens, kind);
  if (old?.wire === value.wire && old.low === value.low && old.high === value.high) {
    return job.sink.copy(job.cursor.bytes, old.at, old.next);
  }
  job.sink.tag(number, value.wire);
  writeNumber(job.sink, value);
}

export function writeDelimited(
  { sink, cursor }: NumberedJob,
  number: number,
  old: Old | undefined,
  fill: () => void,
): void {
  let width = 1;
  if (old?.wire === LEN) {
    let tagEnd = old.at;
    while ((cursor.bytes[tagEnd++] ?? 0) >= 0x80);
    sink.copy(cursor.bytes, old.at, tagEnd);
    width = old.start - tagEnd;
  } else {
    sink.tag(number, LEN);
  }
  const start = sink.length;
  fill();
  const sameSize = old !== undefined && sink.length - start === old.end - old.start;
  sink.prefixLength(start, sameSize ? width : 1);
}

function writeText({ tokens, sink }: NumberedJob, kind: string): void {
  if (tokens.kind !== "string") throw tokens.unexpected("a string");
  if (kind === "string") {
    if (/\p{Surrogate}/u.test(tokens.value)) {
      throw tokens.error("The string holds half a character.", 'Write it as {"hex": "..."}.');
    }
    sink.text(tokens.value);
  } else {
    const { bytes, fault } = (kind === "hex" ? readHex : readBase64)(tokens.value);
    const name = kind === "hex" ? kind : "base64";
    if (fault) throw tokens.error(`The string is not ${name}: ${fault.reason}.`);
    sink.copy(bytes);
  }
  tokens.advance();
}

export function writeGroup(
  { sink, cursor }: NumberedJob,
  number: number,
  old: Old | undefined,
  fill: () => void,
): void {
  if (old?.wire === GROUP) sink.copy(cursor.bytes, old.at, old.start);
  else sink.tag(number, GROUP);
  fill();
  if (old?.wire === GROUP) sink.copy(cursor.bytes, old.end, old.next);
  else sink.tag(number, END_GROUP);
}

/** An object such as `{"float": 1.5}`, from its key on. A list of numbers in one is packed. */
function writeStated(job: NumberedJob, number: number, old: Old | undefined, depth: number): void {
  const { tokens, sink } = job;
  const { value: kind, offset } = tokens;
  tokens.advance();
  tokens.expect(":");
  if (kind === "group") {
    tokens.expect("{");
    writeGroup(job, number, old, () => writeMembers(job, old, depth + 1));
  } else if (kind === "string" || kind === "bytes" || kind === "hex") {
    writeDelimited(job, number, old, () => writeText(job, kind));
  } else if (!NUMBER_KINDS.has(kind)) {
    const fix = `With no schema a key is a field's number, or one of: ${KIND_NAMES}.`;
    throw tokens.error(`${JSON.stringify(kind)} is not a field number.`, fix, offset);
  } else if (tokens.take("[")) {
    writeDelimited(job, number, old, () => {
      for (let first = true; tokens.more("]", first); first = false) {
        writeNumber(sink, takeNumber(tokens, kind));
      }
    });
  } else {
    writeNumberRecord(job, number, kind, old);
  }
  tokens.take(",");
  tokens.expect("}");
}

function writeObject(job: NumberedJob, number: number, old: Old | undefined, depth: number): void {
  const { tokens } = job;
  if (tokens.kind === "string" && !/^\d/.test(tokens.value))
    return writeStated(job, number, old, depth);
  const write = (old?.wire ?? job.usualWire(job.path)) === GROUP ? writeGroup : writeDelimited;
  write(job, number, old, () => writeMembers(job, old, depth + 1));
}

/** Quotes stay around a long integer that is edited to a short one. */
function isQuotedNumber(text: string, old: Old | undefined): boolean {
  if (old === undefined || old.wire === GROUP) return isLongInteger(text);
  return old.wire !== LEN && /^-?\d+(\.\d+)?$/.test(text);
}

function writeValue(job: NumberedJob, number: number, old: Old | undefined, depth: number): void {
  const { tokens } = job;
  const { kind, value } = tokens;
  if (tokens.take("{")) {
    writeObject(job, number, old, depth);
  } else if (kind === "string" && !isQuotedNumber(value, old)) {
    writeDelimited(job, number, old, () => writeText(job, "string"));
  } else if (kind === "string" || kind === "number") {
    const wire = old?.wire ?? job.usualWire(job.path);
    const as = kindOfNumber(value, wire);
    if (as === "double" && wire === VARINT) {
      const fix = `Write a whole number, or {"double": ${value}} to change its wire type.`;
      throw tokens.error(`Field ${number} is a varint, which cannot hold ${value}.`, fix);
    }
    writeNumberRecord(job, number, as, old);
  } else if (kind === "true" || kind === "false") {
    writeNumberRecord(job, number, "varint", old);
  } else {
    throw tokens.unexpected("a number, a string or an object");
  }
}

/** Writes the member under the tokens, and returns its number. `null` and `[]` write nothing. */
export function writeMember(
  job: NumberedJob,
  olds: Map<number, number[]> | undefined,
  placement: Placement | undefined,
  depth: number,
): number {
  const { tokens } = job;
  if (tokens.kind !== "string") throw tokens.unexpected('a field number in quotes, such as "1"');
  const number = /^[1-9]\d*$/.test(tokens.value) ? Number(tokens.value) : Infinity;
  if (number > MAX_FIELD_NUMBER) {
    const fix = `With no schema a key is a number from 1 to ${MAX_FIELD_NUMBER}.`;
    throw tokens.error(`${JSON.stringify(tokens.value)} is not a field number.`, fix);
  }
  tokens.advance();
  tokens.expect(":");
  if (tokens.take("null")) return number;
  const offsets = olds?.get(number);
  const isList = tokens.take("[");
  job.path.push(number);
  for (let index = 0; isList ? tokens.more("]", index === 0) : index === 0; index++) {
    placement?.next(offsets?.[index]);
    // An added item is encoded like the last of its list.
    writeValue(job, number, oldRecord(job.cursor, offsets?.[index] ?? offsets?.at(-1)), depth);
  }
  job.path.pop();
  return number;
}

/** Writes an object's members, from past its "{" to past its "}". */
function writeMembers(
  job: NumberedJob,
  old: Pick<Old, "wire" | "start" | "end"> | undefined,
  depth: number,
): void {
  const { tokens, cursor } = job;
  if (depth > MAX_NESTING) {
    throw tokens.error(`The message nests deeper than the limit of ${MAX_NESTING} levels.`);
  }
  const holdsFields =
    old !== undefined &&
    (old.wire === LEN || old.wire === GROUP) &&
    (depth === 1 || isMessage(cursor, old.start, old.end));
  const olds = holdsFields ? recordsByNumber(cursor, old.start, old.end) : undefined;
  const placement = olds && new Placement(job.sink);
  const seen = new Set<number>();
  while (tokens.more("}", seen.size === 0)) {
    const { offset } = tokens;
    const number = writeMember(job, olds, placement, depth);
    if (seen.has(number)) {
      throw tokens.error(`Field ${number} is given twice.`, "Put its values in a list.", offset);
    }
    seen.add(number);
  }
  placement?.finish();
}

/** Encodes the message under the tokens, over its original if it has one. */
export function takeMessage(
  tokens: JsonTokens,
  original: Uint8Array | undefined,
  usualWire: UsualWire,
): Uint8Array {
  const sink = new ByteSink();
  const cursor = new Cursor(original ?? new Uint8Array());
  const old = original && { wire: LEN, start: 0, end: original.length };
  tokens.expect("{", 'a message, which starts with "{"');
  writeMembers({ tokens, sink, cursor, path: [], usualWire }, old, 1);
  return sink.view();
}

/** Encodes messages that follow one another, or a list of them. */
export function encodeNumbered(text: string): Uint8Array[] {
  const tokens = new JsonTokens(text);
  const usualWire = usualWires([]);
  const messages: Uint8Array[] = [];
  const isList = tokens.take("[");
  while (isList ? tokens.more("]", messages.length === 0) : tokens.kind !== "end") {
    messages.push(takeMessage(tokens, undefined, usualWire));
    if (!isList) tokens.take(",");
  }
  tokens.expect("end", "the end of the text");
  return messages;
}
