// ProtoJSON, written straight from the wire. No message object is ever built.
import { ScalarType } from "@bufbuild/protobuf";
import { LEN } from "../wire/cursor.ts";
import { type FieldPlan, type MessagePlan, planOf } from "../wire/plan.ts";
import {
  enter,
  findField,
  firstStanding,
  fits,
  fittingEnd,
  isZero,
  type Job,
  loadLast,
  loadPacked,
  loadZero,
  nameOf,
} from "./job.ts";
import { openMessageSet } from "./message-set.ts";
import { writeNumberedField, writeNumberedFields } from "./numbered.ts";
import { numberOf, writeQuoted, writeScalar } from "./scalars.ts";
import { type Writers, writeWellKnown } from "./well-known.ts";

const WRITERS: Writers = { message: writeJson, members: writeMembers, value: writeValue };

/** Writes the message listed from `base`; by field number if it has no plan. */
export function writeJson(
  job: Job,
  plan: MessagePlan | undefined,
  base: number,
  depth: number,
): void {
  if (plan?.wellKnown !== undefined && writeWellKnown(job, plan, base, depth, WRITERS)) return;
  job.out.open("{");
  if (plan) writeMembers(job, plan, base, depth);
  else writeNumberedFields(job, base, depth);
  job.out.close("}");
}

function writeMembers(job: Job, plan: MessagePlan, base: number, depth: number): void {
  const { records } = job;
  if (plan.isMessageSet) openMessageSet(job, plan, base, depth);
  const top = records.size;
  let passed = 0;
  for (let first = base, last; first < top; first = last) {
    last = records.fieldEnd(first, top);
    if (job.emitDefaults) passed = writeDefaults(job, plan, passed, records.number(first));
    const field = findField(job, plan, first);
    if (field === undefined) {
      if (job.unknownFields) writeNumberedField(job, first, last, depth);
      continue;
    }
    const end = fittingEnd(job, field, first, last);
    const standing = field.oneof ? firstStanding(job, plan, base, first, end) : first;
    if (standing < end && (job.emitDefaults || !isDefault(job, field, first, end))) {
      writeKey(job, field);
      writeValue(job, field, standing, end, depth);
    }
    // A value of the wrong wire type always shows: leaving it out could claim a default.
    if (end < last) writeNumberedField(job, end, last, depth);
  }
  if (job.emitDefaults) writeDefaults(job, plan, passed, Infinity);
}

/** Writes the absent fields from index `from` up to a number; returns the index past that. */
function writeDefaults(job: Job, plan: MessagePlan, from: number, number: number): number {
  for (let field; (field = plan.fields[from]) && field.number <= number; from++) {
    if (field.number === number) continue;
    if (field.shape !== "single" || field.implicit) {
      writeKey(job, field);
      writeValue(job, field, 0, 0, 0);
    }
  }
  return from;
}

function isDefault(job: Job, field: FieldPlan, first: number, last: number): boolean {
  const { cursor, records } = job;
  if (field.shape === "single") {
    if (!field.implicit) return false;
    records.load(cursor, last - 1);
    return isZero(cursor, field);
  }
  if (field.scalar === undefined || field.wire === LEN) return false;
  for (let index = first; index < last; index++) {
    records.load(cursor, index);
    if (cursor.start < cursor.end) return false;
  }
  return true;
}

function writeKey({ out, protoNames }: Job, field: FieldPlan): void {
  out.item();
  out.raw(protoNames ? field.protoKey : field.jsonKey);
  out.colon();
}

function writeValue(job: Job, field: FieldPlan, first: number, last: number, depth: number): void {
  if (field.shape === "single") writeSingle(job, field, first, last, depth);
  else if (field.entry) writeMap(job, field.entry, first, last, depth);
  else writeList(job, field, first, last, depth);
}

function writeSingle(job: Job, field: FieldPlan, first: number, last: number, depth: number): void {
  if (field.message) {
    const base = enter(job, first, last, depth + 1);
    job.holder = field;
    writeJson(job, planOf(field.message), base, depth + 1);
    job.records.size = base;
    return;
  }
  if (first < last) job.records.load(job.cursor, last - 1);
  else loadZero(job.cursor);
  writeScalar(job, field);
}

function writeList(job: Job, field: FieldPlan, first: number, last: number, depth: number): void {
  const { cursor, records, out } = job;
  out.open("[");
  for (let index = first; index < last; index++) {
    if (records.wire(index) === field.wire) {
      out.item();
      writeSingle(job, field, index, index + 1, depth);
      continue;
    }
    records.load(cursor, index);
    for (let at = cursor.start, end = cursor.end; at < end;) {
      at = loadPacked(cursor, field, at, end);
      out.item();
      writeScalar(job, field);
    }
  }
  out.close("]");
}

/** The entries of a map that count, in wire order: a repeated key keeps its last value. */
function standingEntries(job: Job, key: FieldPlan, first: number, last: number): Iterable<number> {
  if (last - first === 1) return [first];
  const { cursor } = job;
  const view = Buffer.from(cursor.bytes.buffer, cursor.bytes.byteOffset, cursor.bytes.length);
  const entries = new Map<unknown, number>();
  for (let index = first; index < last && entries.size <= job.records.most; index++) {
    const base = enter(job, index, index + 1, 0);
    loadLast(job, base, 1);
    job.records.size = base;
    const { start, end } = cursor;
    const name = key.wire === LEN ? view.toString("latin1", start, end) : undefined;
    entries.set(name ?? numberOf(cursor, key.scalar), index);
  }
  return entries.values();
}

function writeMap(
  job: Job,
  [key, value]: [FieldPlan, FieldPlan],
  first: number,
  last: number,
  depth: number,
): void {
  const { cursor, records, out } = job;
  out.open("{");
  for (const index of standingEntries(job, key, first, last)) {
    const base = enter(job, index, index + 1, depth);
    const top = records.size;
    const from = records.number(base) === 1 && base < top ? records.fieldEnd(base, top) : base;
    const to = records.number(from) === 2 && from < top ? records.fieldEnd(from, top) : from;
    if (to < top) {
      const subject = `an entry's field ${records.number(to)} in ${nameOf(key)}`;
      job.onOddity?.({ kind: "entry-field", offset: records.offset(to), subject });
    }
    out.item();
    loadLast(job, base, 1);
    const kind = fits(job, key, base, from) ? key.scalar : undefined;
    if (kind === ScalarType.STRING) writeScalar(job, key);
    else if (kind === ScalarType.BOOL) out.ascii(numberOf(cursor, kind) ? '"true"' : '"false"');
    else if (kind !== undefined) writeQuoted(out, numberOf(cursor, kind));
    else out.ascii(`"@${records.offset(index)}"`);
    out.colon();
    if (kind !== undefined && fits(job, value, from, to)) writeSingle(job, value, from, to, depth);
    else writeJson(job, undefined, base, depth);
    records.size = base;
  }
  out.close("}");
}
