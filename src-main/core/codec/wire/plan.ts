import {
  type DescEnum,
  type DescExtension,
  type DescField,
  type DescMessage,
  type DescOneof,
  type Registry,
  ScalarType,
} from "@bufbuild/protobuf";
import { type MissingType, missingTypeOf } from "../../schema/link/missing.ts";
import { GROUP, I32, I64, LEN, VARINT } from "./cursor.ts";

/** What reading a field needs of its descriptor, worked out once and in one shape. */
export interface FieldPlan {
  desc: DescField | DescExtension;
  number: number;
  /** The wire type of one value. */
  wire: number;
  shape: "single" | "list" | "map";
  /** INT32 for an enum, and undefined for a message. */
  scalar: ScalarType | undefined;
  enum: DescEnum | undefined;
  message: DescMessage | undefined;
  /** Set where bytes or int32 stand in for a type that is not loaded. */
  missing: MissingType | undefined;
  /** The key and the value of a map. */
  entry: [key: FieldPlan, value: FieldPlan] | undefined;
  oneof: DescOneof | undefined;
  /** Whether a zero is the same as no value. */
  implicit: boolean;
  /** The field's names as JSON strings, in UTF-8. */
  jsonKey: Uint8Array;
  protoKey: Uint8Array;
}

export interface MessagePlan {
  type: DescMessage;
  /** In the order of their numbers. */
  fields: FieldPlan[];
  byNumber: Map<number, FieldPlan>;
  /** The name within google.protobuf, for a type from there. */
  wellKnown: string | undefined;
  /** Whether it has proto2's `message_set_wire_format`. */
  isMessageSet: boolean;
}

// FeatureSet.FieldPresence, whose module is too large to load for one number.
const IMPLICIT_PRESENCE = 2;

const WIRE_TYPES: Partial<Record<ScalarType, number>> = {
  [ScalarType.DOUBLE]: I64,
  [ScalarType.FIXED64]: I64,
  [ScalarType.SFIXED64]: I64,
  [ScalarType.FLOAT]: I32,
  [ScalarType.FIXED32]: I32,
  [ScalarType.SFIXED32]: I32,
  [ScalarType.STRING]: LEN,
  [ScalarType.BYTES]: LEN,
};

const messagePlans = new WeakMap<DescMessage, MessagePlan>();
const extensionPlans = new WeakMap<DescExtension, FieldPlan>();

const quoted = (name: string): Uint8Array => new TextEncoder().encode(JSON.stringify(name));
const wireOf = (scalar: ScalarType): number => WIRE_TYPES[scalar] ?? VARINT;

function planField(desc: DescField | DescExtension): FieldPlan {
  const scalar = desc.enum ? ScalarType.INT32 : desc.scalar;
  const delimited = "delimitedEncoding" in desc && desc.delimitedEncoding;
  const plan: FieldPlan = {
    desc,
    number: desc.number,
    wire: scalar === undefined ? (delimited ? GROUP : LEN) : wireOf(scalar),
    shape: desc.fieldKind === "list" ? "list" : "single",
    scalar,
    enum: desc.enum,
    message: desc.message,
    missing: missingTypeOf(desc),
    entry: undefined,
    oneof: desc.oneof,
    implicit: Number(desc.presence) === IMPLICIT_PRESENCE,
    jsonKey: quoted(desc.jsonName),
    protoKey: quoted(desc.kind === "extension" ? desc.jsonName : desc.name),
  };
  if (desc.fieldKind !== "map") return plan;
  const bare = { ...plan, scalar: undefined, enum: undefined, message: undefined };
  const key = {
    ...bare,
    missing: undefined,
    number: 1,
    scalar: desc.mapKey,
    wire: wireOf(desc.mapKey),
  };
  return { ...bare, shape: "map", wire: LEN, entry: [key, { ...plan, number: 2 }] };
}

export function planOf(type: DescMessage): MessagePlan {
  let plan = messagePlans.get(type);
  if (plan === undefined) {
    const fields = type.fields.map(planField).sort((a, b) => a.number - b.number);
    const byNumber = new Map(fields.map((field) => [field.number, field]));
    const wellKnown = /^google\.protobuf\.(\w+)$/.exec(type.typeName)?.[1];
    const isMessageSet = type.proto.options?.messageSetWireFormat === true;
    messagePlans.set(type, (plan = { type, fields, byNumber, wellKnown, isMessageSet }));
  }
  return plan;
}

export function isExtensionNumber(type: DescMessage, number: number): boolean {
  return type.proto.extensionRange.some(({ start, end }) => number >= start && number < end);
}

/** The field or loaded extension with this number. */
export function fieldOf(
  plan: MessagePlan,
  number: number,
  registry: Registry | undefined,
): FieldPlan | undefined {
  const field = plan.byNumber.get(number);
  if (field !== undefined || !isExtensionNumber(plan.type, number)) return field;
  const extension = registry?.getExtensionFor(plan.type, number);
  if (extension === undefined) return undefined;
  if (!extensionPlans.has(extension)) extensionPlans.set(extension, planField(extension));
  return extensionPlans.get(extension);
}

/** Whether a record can belong to a field. Any list of numbers may come packed or not. */
export function accepts(field: FieldPlan, wire: number): boolean {
  if (wire === field.wire) return true;
  return wire === LEN && field.shape === "list" && field.scalar !== undefined;
}

/** The full name in an Any's type URL. */
export function typeNameIn(url: string): string {
  return url.slice(url.lastIndexOf("/") + 1);
}
