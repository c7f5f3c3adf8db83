// Messages as plain data, from which the window draws a form.
import { type DescEnum, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { commentOf } from "../../../schema/comments.ts";
import { fullNameOf, type Schema } from "../../../schema/schema.ts";
import { planOf } from "../../wire/plan.ts";
import { isRequired, keyOf } from "../fields.ts";
import { INTEGER_TYPES, scalarName } from "../scalars.ts";
import { hasJsonForm } from "../well-known.ts";
import {
  isLong,
  itemZeroText,
  messageZeroText,
  scalarZeroText,
  wellKnownName,
  wrappedBy,
} from "../zero.ts";
import type { Field } from "./locate.ts";
import { rulesText, typeText } from "./wording.ts";

export type SpecialKind =
  "Timestamp" | "Duration" | "FieldMask" | "Struct" | "ListValue" | "Value" | "Any";

type PlainKind = "string" | "bytes" | "bool" | SpecialKind;

/** One value. `zero` is the JSON of an empty one. */
export type ValueShape = { zero: string } & (
  | { [Kind in PlainKind]: { kind: Kind } }[PlainKind]
  | { kind: "number"; type: string; range?: string; quoted: boolean }
  | {
      kind: "enum";
      values: { name: string; number: number; comment: string; deprecated: boolean }[];
    }
  | { kind: "message"; typeName: string }
);

export interface FieldShape {
  name: string;
  /** The key that the form writes. */
  key: string;
  symbol: string;
  type: string;
  comment: string;
  rules?: string;
  deprecated: boolean;
  required: boolean;
  /** Whether the server can tell an empty value from none. */
  hasPresence: boolean;
  /** What the server reads when the field is not set, where the schema says. */
  fallback?: string;
  oneof?: string;
  holds: "one" | "list" | "map";
  mapKey?: ValueShape;
  value: ValueShape;
}

export interface MessageShape {
  /** How JSON writes the message as a whole. */
  value: ValueShape;
  fields: FieldShape[];
  /** Their comments, by name. */
  oneofs: Record<string, string>;
}

/** The types below one are sent along with it, the nearest first, up to this many fields. */
const MOST_FIELDS = 400;

function scalarShape(type: ScalarType): ValueShape {
  const zero = scalarZeroText(type);
  if (type === ScalarType.STRING) return { kind: "string", zero };
  if (type === ScalarType.BYTES) return { kind: "bytes", zero };
  if (type === ScalarType.BOOL) return { kind: "bool", zero };
  return {
    kind: "number",
    zero,
    type: scalarName(type),
    range: INTEGER_TYPES[type]?.range.join(" to "),
    quoted: isLong(type),
  };
}

function enumShape(type: DescEnum, zero: string): ValueShape {
  const values = type.values.map((value) => ({
    name: value.name,
    number: value.number,
    comment: commentOf(value),
    deprecated: value.deprecated,
  }));
  return { kind: "enum", zero, values };
}

function messageValueShape(type: DescMessage): ValueShape {
  const [wrapped, zero] = [wrappedBy(type), messageZeroText(type)];
  if (wrapped) return scalarShape(wrapped);
  return hasJsonForm(type)
    ? { kind: wellKnownName(type) as SpecialKind, zero }
    : { kind: "message", zero, typeName: type.typeName };
}

function fieldShape(field: Field): FieldShape {
  const isImplicit =
    field.kind === "field" && planOf(field.parent).byNumber.get(field.number)?.implicit;
  const { fieldKind } = field;
  return {
    name: field.kind === "field" ? field.name : keyOf(field, "json"),
    key: keyOf(field, "json"),
    symbol: fullNameOf(field),
    type: typeText(field),
    comment: commentOf(field),
    rules: rulesText(field),
    deprecated: field.deprecated,
    required: isRequired(field),
    hasPresence: !isImplicit,
    fallback: field.proto.defaultValue || undefined,
    oneof: field.oneof?.name,
    holds: fieldKind === "list" || fieldKind === "map" ? fieldKind : "one",
    mapKey: field.fieldKind === "map" ? scalarShape(field.mapKey) : undefined,
    value: field.message
      ? messageValueShape(field.message)
      : field.enum
        ? enumShape(field.enum, itemZeroText(field))
        : scalarShape(field.scalar),
  };
}

/** A message's shape and those of some that it holds, by full name. */
export async function shapesFrom(
  root: DescMessage,
  schema: Schema,
): Promise<Record<string, MessageShape>> {
  const shapes: [string, MessageShape][] = [];
  const types = new Set([root]);
  let fieldCount = 0;
  for (const type of types) {
    if (fieldCount > MOST_FIELDS) break;
    const isExtendable = type.proto.extensionRange.length > 0;
    if (isExtendable) await schema.fetchExtensions(type.typeName).catch(() => false);
    const fields: Field[] = hasJsonForm(type)
      ? []
      : [...type.fields, ...(isExtendable ? schema.extensionsOf(type.typeName) : [])];
    const oneofs = Object.fromEntries(type.oneofs.map((oneof) => [oneof.name, commentOf(oneof)]));
    shapes.push([
      type.typeName,
      { value: messageValueShape(type), fields: fields.map(fieldShape), oneofs },
    ]);
    fieldCount += fields.length;
    for (const { message } of fields) if (message && !hasJsonForm(message)) types.add(message);
  }
  return Object.fromEntries(shapes);
}
