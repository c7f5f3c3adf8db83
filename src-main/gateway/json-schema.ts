// JSON Schema for the ProtoJSON form of messages.
import { ScalarType, type DescEnum, type DescField, type DescMessage } from "@bufbuild/protobuf";
import { wellKnownName, wrappedBy } from "../core/codec/body/zero.ts";
import { commentOf } from "../core/schema/comments.ts";

export type JsonSchema = Record<string, unknown>;

const INT32 = { type: "integer", format: "int32" };
const UINT32 = { type: "integer", format: "uint32", minimum: 0 };
const INT64 = { type: "string", format: "int64" };
const UINT64 = { type: "string", format: "uint64" };

const SCALARS: Record<ScalarType, JsonSchema> = {
  [ScalarType.DOUBLE]: { type: "number", format: "double" },
  [ScalarType.FLOAT]: { type: "number", format: "float" },
  [ScalarType.INT32]: INT32,
  [ScalarType.SINT32]: INT32,
  [ScalarType.SFIXED32]: INT32,
  [ScalarType.UINT32]: UINT32,
  [ScalarType.FIXED32]: UINT32,
  [ScalarType.INT64]: INT64,
  [ScalarType.SINT64]: INT64,
  [ScalarType.SFIXED64]: INT64,
  [ScalarType.UINT64]: UINT64,
  [ScalarType.FIXED64]: UINT64,
  [ScalarType.BOOL]: { type: "boolean" },
  [ScalarType.STRING]: { type: "string" },
  [ScalarType.BYTES]: { type: "string", contentEncoding: "base64" },
};

export const ANY: JsonSchema = { type: "object", properties: { "@type": { type: "string" } } };

const WELL_KNOWN: Record<string, JsonSchema> = {
  Any: ANY,
  Duration: { type: "string", pattern: "^-?\\d+(\\.\\d{1,9})?s$" },
  FieldMask: { type: "string" },
  ListValue: { type: "array" },
  NullValue: { type: "null" },
  Struct: { type: "object" },
  Timestamp: { type: "string", format: "date-time" },
  Value: {},
};

export interface SchemaSet {
  /** A type's schema, or a reference to it. */
  use(type: DescMessage | DescEnum): JsonSchema;
  /** The types that were used, and those that they use, by full name. */
  definitions(): Record<string, JsonSchema>;
}

export function createSchemaSet(referencePrefix: string): SchemaSet {
  const used = new Set<DescMessage | DescEnum>();

  function use(type: DescMessage | DescEnum): JsonSchema {
    const wrapped = type.kind === "message" ? wrappedBy(type) : undefined;
    const special = wrapped ? SCALARS[wrapped] : WELL_KNOWN[wellKnownName(type) ?? ""];
    if (special) return special;
    used.add(type);
    return { $ref: referencePrefix + type.typeName };
  }

  function ofField(field: DescField): JsonSchema {
    const item = field.scalar ? SCALARS[field.scalar] : use(field.message ?? field.enum);
    const rivals = field.oneof?.fields.map(({ jsonName }) => jsonName).join(", ");
    const notes = [commentOf(field), rivals && `At most one of: ${rivals}.`].filter(Boolean);
    const about = {
      description: notes.join("\n\n") || undefined,
      deprecated: field.deprecated || undefined,
    };
    if (field.fieldKind === "list") return { type: "array", items: item, ...about };
    if (field.fieldKind === "map") return { type: "object", additionalProperties: item, ...about };
    return { ...item, ...about };
  }

  function define(type: DescMessage | DescEnum): JsonSchema {
    const description = commentOf(type) || undefined;
    if (type.kind === "enum") {
      return { type: "string", description, enum: type.values.map(({ name }) => name) };
    }
    const properties = type.fields.map((field) => [field.jsonName, ofField(field)] as const);
    return { type: "object", description, properties: Object.fromEntries(properties) };
  }

  return {
    use,
    definitions() {
      const entries: [string, JsonSchema][] = [];
      // Defining a type adds to the set, and the loop goes on to those too.
      for (const type of used) entries.push([type.typeName, define(type)]);
      return Object.fromEntries(entries);
    },
  };
}
