import {
  type DescExtension,
  type DescField,
  type DescMessage,
  ScalarType,
} from "@bufbuild/protobuf";

const SPECIAL: Record<string, string> = {
  Timestamp: '"1970-01-01T00:00:00Z"',
  Duration: '"0s"',
  FieldMask: '""',
  Value: "null",
  ListValue: "[]",
};
const LONG = [
  ScalarType.INT64,
  ScalarType.UINT64,
  ScalarType.SINT64,
  ScalarType.FIXED64,
  ScalarType.SFIXED64,
];

/** The name within google.protobuf, for a type from there. */
export function wellKnownName({ typeName }: { typeName: string }): string | undefined {
  return /^google\.protobuf\.(\w+)$/.exec(typeName)?.[1];
}

/** The scalar that a wrapper such as Int32Value holds. */
export function wrappedBy(type: DescMessage): ScalarType | undefined {
  const isWrapper = /^(Double|Float|U?Int(32|64)|Bool|String|Bytes)Value$/.test(
    wellKnownName(type) ?? "",
  );
  return isWrapper ? type.fields[0]?.scalar : undefined;
}

export function isLong(type: ScalarType): boolean {
  return LONG.includes(type);
}

export function scalarZeroText(type: ScalarType): string {
  if (type === ScalarType.STRING || type === ScalarType.BYTES) return '""';
  if (type === ScalarType.BOOL) return "false";
  return isLong(type) ? '"0"' : "0";
}

export function messageZeroText(type: DescMessage): string {
  const wrapped = wrappedBy(type);
  return wrapped ? scalarZeroText(wrapped) : (SPECIAL[wellKnownName(type) ?? ""] ?? "{}");
}

/** The JSON of one empty value of a field: for a list or a map, of one item. */
export function itemZeroText(field: DescField | DescExtension): string {
  if (field.message) return messageZeroText(field.message);
  if (!field.enum) return scalarZeroText(field.scalar);
  return wellKnownName(field.enum) === "NullValue" ? "null" : `"${field.enum.values[0]?.name}"`;
}

export function zeroText(field: DescField | DescExtension): string {
  if (field.fieldKind === "list") return "[]";
  return field.fieldKind === "map" ? "{}" : itemZeroText(field);
}
