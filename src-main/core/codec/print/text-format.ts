// https://protobuf.dev/reference/protobuf/textformat-spec/, laid out as `protoc --decode` does.
import { ScalarType } from "@bufbuild/protobuf";
import { GROUP, I64, LEN, VARINT } from "../wire/cursor.ts";
import { guessContent } from "../wire/guess.ts";
import { decimal, unsigned } from "../wire/numbers.ts";
import { type FieldPlan, type MessagePlan, planOf } from "../wire/plan.ts";
import {
  attempt,
  enter,
  findField,
  findType,
  firstStanding,
  fits,
  fittingEnd,
  isZero,
  type Job,
  loadLast,
  loadPacked,
  textAt,
  writeString,
} from "./job.ts";
import { openMessageSet } from "./message-set.ts";
import { numberOf } from "./scalars.ts";

const SPECIAL_FLOATS: Record<string, string> = { NaN: "nan", Infinity: "inf", "-Infinity": "-inf" };

/** Writes the message listed from `base`; by field number if it has no plan. */
export function writeText(
  job: Job,
  plan: MessagePlan | undefined,
  base: number,
  depth: number,
): void {
  if (plan?.wellKnown === "Any" && writeAny(job, base, depth)) return;
  if (plan?.isMessageSet) openMessageSet(job, plan, base, depth);
  const top = job.records.size;
  for (let first = base, last; first < top; first = last) {
    last = job.records.fieldEnd(first, top);
    const field = plan && findField(job, plan, first);
    if (plan && !field && !job.unknownFields) continue;
    const end = field ? fittingEnd(job, field, first, last) : first;
    if (plan && field) {
      const standing = field.oneof ? firstStanding(job, plan, base, first, end) : first;
      if (standing < end) writeField(job, field, labelOf(field), standing, end, depth);
    }
    for (let index = end; index < last; index++) writeNumbered(job, index, depth);
  }
}

function labelOf({ desc, message, wire }: FieldPlan): string {
  if (desc.kind === "extension") return `[${desc.typeName}]`;
  return wire === GROUP && message?.name.toLowerCase() === desc.name ? message.name : desc.name;
}

function writeBlock(
  job: Job,
  label: string,
  plan: MessagePlan | undefined,
  base: number,
  depth: number,
): void {
  job.out.entry();
  job.out.ascii(`${label} `);
  job.out.open("{");
  writeText(job, plan, base, depth);
  job.out.close("}");
  job.records.size = base;
}

function writeField(
  job: Job,
  field: FieldPlan,
  label: string,
  first: number,
  last: number,
  depth: number,
): void {
  const { cursor, records } = job;
  const single = field.shape === "single";
  for (let index = single ? last - 1 : first; index < last; index++) {
    if (field.entry) {
      writeEntry(job, field.entry, label, index, depth);
    } else if (field.message) {
      const base = enter(job, single ? first : index, index + 1, depth + 1);
      writeBlock(job, label, planOf(field.message), base, depth + 1);
    } else if (records.wire(index) === field.wire) {
      records.load(cursor, index);
      const hidden = single && field.implicit && !job.emitDefaults && isZero(cursor, field);
      if (!hidden) writeScalar(job, field, label);
    } else {
      records.load(cursor, index);
      for (let at = cursor.start, end = cursor.end; at < end;) {
        at = loadPacked(cursor, field, at, end);
        writeScalar(job, field, label);
      }
    }
  }
}

function writeEntry(job: Job, entry: FieldPlan[], label: string, at: number, depth: number): void {
  const { records, out } = job;
  const base = enter(job, at, at + 1, depth);
  const top = records.size;
  out.entry();
  out.ascii(`${label} `);
  out.open("{");
  for (let first = base, last; first < top; first = last) {
    last = records.fieldEnd(first, top);
    const part = entry[records.number(first) - 1];
    if (part && fits(job, part, first, last)) {
      const name = part.number === 1 ? "key" : "value";
      writeField(job, { ...part, implicit: false }, name, first, last, depth);
    } else {
      for (let index = first; index < last; index++) writeNumbered(job, index, depth);
    }
  }
  out.close("}");
  records.size = base;
}

function writeScalar(job: Job, field: FieldPlan, label: string): void {
  const { cursor, out } = job;
  out.entry();
  out.ascii(`${label}: `);
  if (field.scalar === ScalarType.STRING) return writeString(job, field, "text");
  if (field.wire === LEN) {
    out.string(cursor.bytes, cursor.start, cursor.end, "text");
    return;
  }
  const value = numberOf(cursor, field.scalar);
  if (field.scalar === ScalarType.BOOL) return out.ascii(value ? "true" : "false");
  const text = typeof value === "bigint" ? String(value) : decimal(value);
  const name = field.enum?.values.find(({ number }) => number === value)?.name;
  out.ascii(name ?? SPECIAL_FLOATS[text] ?? text);
}

function writeNumbered(job: Job, index: number, depth: number): void {
  const { cursor, records, out } = job;
  records.load(cursor, index);
  const { number, wire, start, end, low, high } = cursor;
  if (wire === GROUP || (wire === LEN && guessContent(cursor, start, end, depth) === "message")) {
    const base = enter(job, index, index + 1, depth + 1);
    return writeBlock(job, String(number), undefined, base, depth + 1);
  }
  out.entry();
  out.ascii(`${number}: `);
  const value = unsigned(low, high);
  if (wire === LEN) out.string(cursor.bytes, start, end, "text");
  else if (wire === VARINT) out.integer(value);
  else out.ascii(`0x${value.toString(16).padStart(wire === I64 ? 16 : 8, "0")}`);
}

/** Writes an Any as `[url] { ... }`, if its type is known and its bytes are of that type. */
function writeAny(job: Job, base: number, depth: number): boolean {
  const { cursor, records } = job;
  const top = records.size;
  for (let index = base; index < top; index++) {
    if (records.number(index) > 2 || records.wire(index) !== LEN) return false;
  }
  loadLast(job, base, 1);
  const url = textAt(cursor, cursor.start, cursor.end);
  const type = /^[\w.-]+\/[\w./-]+$/.test(url) ? findType(job, url) : undefined;
  if (type === undefined) return false;
  const first = records.number(top - 1) === 2 ? top - 1 : top;
  return attempt(job, () =>
    writeBlock(job, `[${url}]`, planOf(type), enter(job, first, top, depth + 1), depth + 1),
  );
}
