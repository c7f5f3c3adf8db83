import type { DescMessage } from "@bufbuild/protobuf";
import { MAX_NESTING } from "../../limits.ts";
import type { Types } from "../../schema/schema.ts";
import { type Cursor, LEN, tooDeep, WireError } from "../wire/cursor.ts";
import {
  accepts,
  fieldOf,
  type FieldPlan,
  isExtensionNumber,
  type MessagePlan,
  typeNameIn,
} from "../wire/plan.ts";
import type { Records } from "../wire/records.ts";
import type { BytesFormat, BytesWriter } from "./bytes.ts";
import type { Oddity } from "./oddities.ts";
import type { Output } from "./output.ts";

/** The state of one print, which JSON and text format share. */
export interface Job {
  cursor: Cursor;
  records: Records;
  out: Output;
  types: Types;
  emitDefaults: boolean;
  protoNames: boolean;
  wireTypes: boolean;
  unknownFields: boolean;
  bytes: BytesFormat | BytesWriter;
  /** The field whose message was last entered, after which a wrapper's value is named. */
  holder: FieldPlan | undefined;
  onOddity: ((oddity: Oddity) => void) | undefined;
  /** Notes what the server may be able to describe. True while it is being asked. */
  want(kind: "type" | "extensions", name: string): boolean;
}

export function nameOf({ desc }: FieldPlan): string {
  return desc.kind === "extension" ? desc.typeName : `${desc.parent.typeName}.${desc.name}`;
}

export function textAt({ bytes }: Cursor, start: number, end: number): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString();
}

/**
 * Lists the message that some records hold, and returns where the list starts. A singular message
 * that comes several times is one message, merged. The caller pops the list.
 */
export function enter(job: Job, first: number, last: number, depth: number): number {
  const { cursor, records } = job;
  const base = records.size;
  for (let index = first; index < last; index++) {
    if (depth > MAX_NESTING) throw tooDeep(records.offset(index));
    records.load(cursor, index);
    records.scan(cursor, cursor.start, cursor.end);
  }
  records.sort(base);
  return base;
}

export function findField(job: Job, plan: MessagePlan, index: number): FieldPlan | undefined {
  const number = job.records.number(index);
  const field = plan.byNumber.get(number) ?? fieldOf(plan, number, job.types.registry);
  if (field?.missing) {
    job.onOddity?.({
      kind: "missing-type",
      offset: job.records.offset(index),
      subject: nameOf(field),
    });
  }
  if (field !== undefined) return field;
  // It is not unknown while the server is being asked for it.
  if (isExtensionNumber(plan.type, number) && job.want("extensions", plan.type.typeName)) return;
  const offset = job.records.offset(index);
  job.onOddity?.({
    kind: "unknown-field",
    offset,
    subject: `${plan.type.typeName} field ${number}`,
  });
  return undefined;
}

/** Moves a field's records of a wire type that it cannot have to the end, and returns their start. */
export function fittingEnd(job: Job, field: FieldPlan, first: number, last: number): number {
  const { records } = job;
  for (let index = first; index < last; index++) {
    if (accepts(field, records.wire(index))) continue;
    job.onOddity?.({ kind: "wire-type", offset: records.offset(index), subject: nameOf(field) });
    return records.partition(index, last, (wire) => accepts(field, wire));
  }
  return last;
}

/** Whether all of a field's records have a wire type that it can have. */
export function fits(job: Job, field: FieldPlan, first: number, last: number): boolean {
  return fittingEnd(job, field, first, last) === last;
}

/** Writes the string under the cursor. */
export function writeString(job: Job, subject: FieldPlan, syntax: "json" | "text"): void {
  const { bytes, start, end } = job.cursor;
  if (job.out.string(bytes, start, end, syntax)) return;
  job.onOddity?.({ kind: "utf-8", offset: start, subject: nameOf(subject) });
}

/** The first of a oneof member's records that no other member has replaced; `last` if none. */
export function firstStanding(
  { records }: Job,
  plan: MessagePlan,
  base: number,
  first: number,
  last: number,
): number {
  const oneof = plan.byNumber.get(records.number(first))?.oneof;
  let replacedAt = -1;
  for (let index = base; index < records.size; index++) {
    if (index >= first && index < last) continue;
    const rival = plan.byNumber.get(records.number(index));
    if (rival === undefined || rival.oneof !== oneof || rival.wire !== records.wire(index))
      continue;
    replacedAt = Math.max(replacedAt, records.offset(index));
  }
  while (first < last && records.offset(first) < replacedAt) first++;
  return first;
}

/** Points the cursor at the last record of a field of the listed message, or at a zero. */
export function loadLast({ cursor, records }: Job, base: number, number: number): void {
  for (let index = records.size - 1; index >= base; index--) {
    if (records.number(index) === number) return records.load(cursor, index);
  }
  loadZero(cursor);
}

export function loadZero(cursor: Cursor): void {
  cursor.low = cursor.high = cursor.start = cursor.end = 0;
}

export function isZero(cursor: Cursor, field: FieldPlan): boolean {
  return field.wire === LEN ? cursor.start === cursor.end : cursor.low === 0 && cursor.high === 0;
}

/** Reads the number at `at` in a packed list, and returns where the next one starts. */
export function loadPacked(cursor: Cursor, field: FieldPlan, at: number, end: number): number {
  if (cursor.value(field.wire, at, end)) return cursor.next;
  throw new WireError({
    offset: at,
    reason: `a packed value of field ${field.number} is cut short`,
  });
}

/** The type that an Any's URL names, if it is loaded. */
export function findType(job: Job, url: string): DescMessage | undefined {
  const name = typeNameIn(url);
  if (!/^[A-Za-z_][\w.]*$/.test(name)) return undefined;
  const type = job.types.registry.getMessage(name);
  if (type === undefined) job.want("type", name);
  return type;
}

/** Runs `print`, and takes back what it wrote if the bytes prove malformed. */
export function attempt(job: Job, print: () => void): boolean {
  const undo = job.out.mark();
  const { size } = job.records;
  try {
    print();
    return true;
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
    undo();
    job.records.size = size;
    return false;
  }
}
