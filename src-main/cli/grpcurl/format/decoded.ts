// A message as a tree of values. grpcurl sorts and reorders what it prints, so its layouts cannot be
// written straight from the wire, as Wirecall's own are.
import { isUtf8 } from "node:buffer";
import { type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { nameOf } from "../../../core/codec/print/job.ts";
import type { Oddity } from "../../../core/codec/print/oddities.ts";
import { numberOf } from "../../../core/codec/print/scalars.ts";
import { Cursor, GROUP, LEN, tooDeep, WireError } from "../../../core/codec/wire/cursor.ts";
import { type Integer, unsigned } from "../../../core/codec/wire/numbers.ts";
import {
  accepts,
  fieldOf,
  type FieldPlan,
  isExtensionNumber,
  type MessagePlan,
  planOf,
} from "../../../core/codec/wire/plan.ts";
import { MAX_NESTING } from "../../../core/limits.ts";
import type { Types } from "../../../core/schema/schema.ts";

/** A string is its bytes, and a bool is 0 or 1. */
export type Value = Integer | Buffer | Decoded;

export interface Unknown {
  number: number;
  value: Integer | Buffer | Unknown[];
}

export interface Decoded {
  plan: MessagePlan;
  /** One value, or a list's, or a map's entries. */
  fields: Map<FieldPlan, Value[]>;
  unknown: Unknown[];
}

export interface Decoding {
  registry: Types["registry"];
  onOddity?: (oddity: Oddity) => void;
  /** Hears of a message with a number that an extension which is not loaded may have. */
  onExtendable?: (typeName: string) => void;
}

const NO_BYTES = Buffer.alloc(0);

export const isDecoded = (value: Value): value is Decoded =>
  typeof value === "object" && !Buffer.isBuffer(value);

export function emptyMessage(plan: MessagePlan): Decoded {
  return { plan, fields: new Map(), unknown: [] };
}

/** A map's entry, as a message of its key and its value. */
export function entryPlan({ desc, entry: parts }: FieldPlan): MessagePlan | undefined {
  if (!parts || !desc.parent) return undefined;
  const [key, value] = parts.map((part) => ({ ...part, implicit: false })) as typeof parts;
  const byNumber = new Map([key, value].map((part) => [part.number, part]));
  return {
    type: desc.parent,
    fields: [key, value],
    byNumber,
    wellKnown: undefined,
    isMessageSet: false,
  };
}

export function zeroOf(field: FieldPlan): Value {
  if (field.message) return emptyMessage(planOf(field.message));
  return field.wire === LEN ? NO_BYTES : (field.enum?.values[0]?.number ?? 0);
}

/** What proto2's `[default = …]` gives. */
export function declaredDefault(
  field: FieldPlan["desc"],
): string | number | bigint | boolean | Uint8Array | undefined {
  return field.fieldKind === "scalar" || field.fieldKind === "enum"
    ? field.getDefaultValue()
    : undefined;
}

/** The one value of a field, by its number. */
export function valueAt({ plan, fields }: Decoded, number: number): Value {
  const field = plan.byNumber.get(number);
  return field ? (fields.get(field)?.[0] ?? zeroOf(field)) : 0;
}

function compare(a: Value, b: Value): number {
  if (Buffer.isBuffer(a) && Buffer.isBuffer(b)) return a.compare(b);
  return Number(a > b) - Number(a < b);
}

/** A map's entries by their keys. Of several with one key, the last counts. */
function sortedEntries(entries: Decoded[]): Decoded[] {
  const sorted = entries.toSorted((a, b) => compare(valueAt(a, 1), valueAt(b, 1)));
  return sorted.filter((entry, at) => {
    const next = sorted[at + 1];
    return !next || compare(valueAt(entry, 1), valueAt(next, 1)) !== 0;
  });
}

/** The fields that are set, in the order of their numbers. */
export function setFields({ fields }: Decoded): [FieldPlan, Value[]][] {
  return [...fields]
    .filter(([field, [first]]) => {
      if (first === undefined) return false;
      const isZero = first === 0 || (Buffer.isBuffer(first) && first.length === 0);
      return !(isZero && field.shape === "single" && field.implicit);
    })
    .map(([field, values]): [FieldPlan, Value[]] => [
      field,
      field.entry ? sortedEntries(values as Decoded[]) : values,
    ])
    .sort(([a], [b]) => a.number - b.number);
}

function* recordsOf(bytes: Buffer): Generator<Cursor> {
  const cursor = new Cursor(bytes);
  for (let at = 0; at < bytes.length; at = cursor.next) {
    if (!cursor.record(at, bytes.length)) throw new WireError(cursor.fault());
    yield cursor;
  }
}

function unknownOf(bytes: Buffer, { number, wire, start, end, low, high }: Cursor): Unknown {
  const content = bytes.subarray(start, end);
  if (wire !== GROUP) return { number, value: wire === LEN ? content : unsigned(low, high) };
  return { number, value: Array.from(recordsOf(content), (inner) => unknownOf(content, inner)) };
}

function packed(bytes: Buffer, field: FieldPlan, into: Value[]): void {
  const cursor = new Cursor(bytes);
  for (
    let at = 0;
    at < bytes.length && cursor.value(field.wire, at, bytes.length);
    at = cursor.next
  )
    into.push(numberOf(cursor, field.scalar));
}

function readInto(message: Decoded, bytes: Buffer, how: Decoding, depth: number): Decoded {
  if (depth > 2 * MAX_NESTING) throw tooDeep(0);
  const { plan, fields } = message;
  for (const record of recordsOf(bytes)) {
    const { number, wire, start, end } = record;
    const field = fieldOf(plan, number, how.registry);
    if (field && !accepts(field, wire)) {
      throw new WireError({
        offset: start,
        reason: `${nameOf(field)} has another wire type than the schema says`,
      });
    }
    if (!field) {
      message.unknown.push(unknownOf(bytes, record));
      if (isExtensionNumber(plan.type, number)) how.onExtendable?.(plan.type.typeName);
      how.onOddity?.({
        kind: "unknown-field",
        offset: start,
        subject: `${plan.type.typeName} field ${number}`,
      });
      continue;
    }
    for (const rival of field.oneof?.fields ?? []) {
      if (rival.number !== number) fields.delete(plan.byNumber.get(rival.number) ?? field);
    }
    const values = fields.get(field) ?? [];
    fields.set(field, values);
    const content = bytes.subarray(start, end);
    const inner = entryPlan(field) ?? (field.message && planOf(field.message));
    const earlier = field.shape === "single" ? values.pop() : undefined;
    if (inner)
      values.push(
        readInto((earlier as Decoded | undefined) ?? emptyMessage(inner), content, how, depth + 1),
      );
    else if (wire !== field.wire) packed(content, field, values);
    else values.push(wire === LEN ? content : numberOf(record, field.scalar));
    if (field.scalar === ScalarType.STRING && !isUtf8(content))
      how.onOddity?.({ kind: "utf-8", offset: start, subject: nameOf(field) });
  }
  return message;
}

/** Malformed bytes throw a WireError. */
export function decode(type: DescMessage, bytes: Uint8Array, how: Decoding, depth = 1): Decoded {
  const view = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return readInto(emptyMessage(planOf(type)), view, how, depth);
}
