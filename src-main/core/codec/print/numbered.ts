// JSON keyed by field number, for bytes with no type. wire/numbered-body.ts reads it back.
import { GROUP, I32, LEN, VARINT } from "../wire/cursor.ts";
import { guessContent, isLongInteger } from "../wire/guess.ts";
import { unsigned } from "../wire/numbers.ts";
import { enter, type Job, textAt } from "./job.ts";
import { writeQuoted } from "./scalars.ts";

/** Writes the members of the message listed from `base`. */
export function writeNumberedFields(job: Job, base: number, depth: number): void {
  const top = job.records.size;
  for (let first = base, last; first < top; first = last) {
    last = job.records.fieldEnd(first, top);
    writeNumberedField(job, first, last, depth);
  }
}

export function writeNumberedField(job: Job, first: number, last: number, depth: number): void {
  const { out } = job;
  out.item();
  writeQuoted(out, job.records.number(first));
  out.colon();
  if (last - first === 1) return writeValue(job, first, depth);
  out.open("[");
  for (let index = first; index < last; index++) {
    out.item();
    writeValue(job, index, depth);
  }
  out.close("]");
}

function writeValue(job: Job, index: number, depth: number): void {
  const wire = job.records.wire(index);
  if (!job.wireTypes || wire === VARINT || wire === LEN) return writeBare(job, index, depth);
  job.out.open("{");
  job.out.key(wire === GROUP ? "group" : wire === I32 ? "fixed32" : "fixed64");
  writeBare(job, index, depth);
  job.out.close("}");
}

function writeBare(job: Job, index: number, depth: number): void {
  const { cursor, records, out } = job;
  records.load(cursor, index);
  const { bytes, wire, start, end } = cursor;
  if (wire !== LEN && wire !== GROUP) {
    const value = unsigned(cursor.low, cursor.high);
    return typeof value === "bigint" ? writeQuoted(out, value) : out.integer(value);
  }
  const content = wire === GROUP ? "message" : guessContent(cursor, start, end, depth);
  if (content === "string" && !looksLikeInteger(job, start, end)) {
    out.string(bytes, start, end, "json");
    return;
  }
  out.open("{");
  if (content === "message") {
    const base = enter(job, index, index + 1, depth + 1);
    writeNumberedFields(job, base, depth + 1);
    records.size = base;
  } else {
    out.key(content);
    if (content === "bytes") out.base64(bytes, start, end);
    else out.string(bytes, start, end, "json");
  }
  out.close("}");
}

function looksLikeInteger({ cursor }: Job, start: number, end: number): boolean {
  if (end - start < 16 || end - start > 20 || (cursor.bytes[start] ?? 0) > 0x39) return false;
  return isLongInteger(textAt(cursor, start, end));
}
