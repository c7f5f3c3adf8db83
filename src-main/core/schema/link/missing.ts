import type { DescExtension, DescField } from "@bufbuild/protobuf";
import type { FieldDescriptorProto } from "@bufbuild/protobuf/wkt";

/** The type of a field that is linked as bytes or as int32, because nothing declares it. */
export interface MissingType {
  name: string;
  /** A .proto file's text does not tell a message from an enum. */
  kind: "message" | "enum" | "unknown";
  /** The name of the value that is the field's default, or "". */
  defaultValue: string;
}

export const missingTypes: WeakMap<FieldDescriptorProto, MissingType> = new WeakMap();

/** For a map, that of its values. */
export function missingTypeOf(field: DescField | DescExtension): MissingType | undefined {
  if (field.kind === "extension" || field.fieldKind !== "map") return missingTypes.get(field.proto);
  const entry = field.parent.proto.nestedType.find(({ name }) =>
    field.proto.typeName.endsWith(`.${name}`),
  );
  const value = entry?.field.find(({ number }) => number === 2);
  return value && missingTypes.get(value);
}
