// Whether bytes are a message of a type, as a protobuf parser judges it. Nothing is built.
import type { DescMessage, Registry } from "@bufbuild/protobuf";
import { MAX_NESTING } from "../../limits.ts";
import { Cursor, I64, LEN, tooDeep, VARINT, WireError } from "./cursor.ts";
import { fieldOf, type FieldPlan, type MessagePlan, planOf } from "./plan.ts";

/** A message type, reduced to the fields that must be looked into. */
interface Layout {
  /** By field number. Filled on first use, since types may hold each other. */
  inner: Map<number, Inner> | undefined;
  fields: FieldPlan[];
  /** Set for a type that can have extensions. */
  extendable: MessagePlan | undefined;
}

/** A message or a map's entry, which has a layout, or else a list of numbers. */
interface Inner {
  field: FieldPlan;
  layout: Layout | undefined;
}

const NO_BYTES = new Uint8Array();
const NO_FIELDS: Layout = { inner: undefined, fields: [], extendable: undefined };
const layouts = new WeakMap<DescMessage, Layout>();
// A walk runs to its end without waiting, so all can share one cursor.
const cursor = new Cursor(NO_BYTES);

function layoutOf(type: DescMessage): Layout {
  let layout = layouts.get(type);
  if (layout === undefined) {
    const plan = planOf(type);
    const extendable = type.proto.extensionRange.length > 0 ? plan : undefined;
    layouts.set(type, (layout = { inner: undefined, fields: plan.fields, extendable }));
  }
  return layout;
}

function innerOf(field: FieldPlan | undefined): Inner | undefined {
  if (field?.entry)
    return { field, layout: { ...NO_FIELDS, inner: undefined, fields: field.entry } };
  if (field?.message) return { field, layout: layoutOf(field.message) };
  return field?.shape === "list" && field.wire !== LEN ? { field, layout: undefined } : undefined;
}

function innerFields({ fields }: Layout): Map<number, Inner> {
  const inner = fields.flatMap((field) => innerOf(field) ?? []);
  return new Map(inner.map((one) => [one.field.number, one]));
}

function checkPacked({ wire, number }: FieldPlan, start: number, end: number): void {
  let at = start;
  if (wire === VARINT) while (at < end && cursor.value(wire, at, end)) at = cursor.next;
  else at = end - ((end - start) % (wire === I64 ? 8 : 4));
  if (at < end)
    throw new WireError({ offset: at, reason: `a packed value of field ${number} is cut short` });
}

function walk(layout: Layout, from: number, to: number, depth: number, registry: Registry): void {
  const known = (layout.inner ??= innerFields(layout));
  const { extendable } = layout;
  const isFlat = known.size === 0 && extendable === undefined;
  for (let at = from, next; at < to; at = next) {
    if (!cursor.record(at, to)) throw new WireError(cursor.fault());
    next = cursor.next;
    if (isFlat || cursor.wire === VARINT) continue;
    const { number, wire, start, end } = cursor;
    const isExtension = extendable !== undefined && !extendable.byNumber.has(number);
    const inner = isExtension ? innerOf(fieldOf(extendable, number, registry)) : known.get(number);
    if (inner === undefined) continue;
    if (inner.layout === undefined) {
      if (wire === LEN) checkPacked(inner.field, start, end);
    } else if (wire === inner.field.wire) {
      // A map's entry is no level of its own.
      const level = inner.field.entry ? depth : depth + 1;
      if (level > MAX_NESTING) throw tooDeep(at);
      walk(inner.layout, start, end, level, registry);
    }
  }
}

/**
 * Makes a function that throws a WireError for bytes that are not a message of the type, or with no
 * type, not whole records. Unknown fields, and those of another wire type, are no fault.
 */
export function createValidator(
  type: DescMessage | undefined,
  registry: Registry,
): (message: Uint8Array) => void {
  const layout = type ? layoutOf(type) : NO_FIELDS;
  return (message) => {
    cursor.bytes = message;
    try {
      walk(layout, 0, message.length, 1, registry);
    } finally {
      cursor.bytes = NO_BYTES;
    }
  };
}
