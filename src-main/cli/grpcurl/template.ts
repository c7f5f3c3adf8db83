// grpcurl's -msg-template: every field at its zero value, and one item in each list and map.
import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import type { JsonValue } from "@bufbuild/protobuf";
import { isWrapperDesc } from "@bufbuild/protobuf/wkt";
import { encodeBody } from "../../core/codec/body/encode.ts";
import { createPrinter } from "../../core/codec/print/message.ts";
import type { Types } from "../../core/schema/schema.ts";

const { INT64, UINT64, SINT64, FIXED64, SFIXED64, STRING, BYTES, BOOL } = ScalarType;
const LONGS = [INT64, UINT64, SINT64, FIXED64, SFIXED64];
// Types that refer to one another many times over would otherwise fill the memory.
const MOST_MESSAGES = 10_000;

const WELL_KNOWN: Record<string, JsonValue | undefined> = {
  "google.protobuf.Timestamp": "1970-01-01T00:00:00Z",
  "google.protobuf.Duration": "0s",
  "google.protobuf.FieldMask": "",
  "google.protobuf.Any": { "@type": "type.googleapis.com/google.protobuf.Empty", value: {} },
  "google.protobuf.Struct": {},
  "google.protobuf.Value": {},
  "google.protobuf.ListValue": [],
};

function zeroOf(scalar: ScalarType | undefined): string | number | boolean {
  if (scalar === STRING || scalar === BYTES) return "";
  if (scalar === BOOL) return false;
  return scalar !== undefined && LONGS.includes(scalar) ? "0" : 0;
}

export function zeroTemplate(root: DescMessage): string {
  let left = MOST_MESSAGES;

  function ofField(field: DescField, path: DescMessage[]): JsonValue {
    const item = field.message
      ? ofMessage(field.message, path)
      : (field.enum?.values[0]?.name ?? zeroOf(field.scalar));
    if (field.fieldKind === "map") return { [String(zeroOf(field.mapKey))]: item };
    return field.fieldKind === "list" ? [item] : item;
  }

  function ofMessage(type: DescMessage, path: DescMessage[]): JsonValue {
    if (isWrapperDesc(type)) return zeroOf(type.fields[0].scalar);
    const special = WELL_KNOWN[type.typeName];
    if (special !== undefined) return special;
    if (path.includes(type) || left-- <= 0) return {};
    // A oneof shows its last message, if it has any.
    const shown = type.fields.filter(
      (field) => !field.oneof || field === field.oneof.fields.findLast((each) => each.message),
    );
    return Object.fromEntries(
      shown.map((field) => [field.jsonName, ofField(field, [...path, type])]),
    );
  }

  return JSON.stringify(ofMessage(root, []), null, 2);
}

export async function asTextFormat(type: DescMessage, json: string, types: Types): Promise<string> {
  const [bytes = new Uint8Array()] = await encodeBody(type, json, types);
  return createPrinter(type, types, { format: "text", emitDefaults: true }).print(bytes);
}
