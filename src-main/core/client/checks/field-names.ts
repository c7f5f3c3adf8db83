import type { DescField, DescMessage } from "@bufbuild/protobuf";

/** An expression may call a field by its JSON name, or by its name in the .proto file. */
export function fieldNamed(type: DescMessage, name: unknown): DescField | undefined {
  return type.fields.find((field) => field.jsonName === name || field.name === name);
}
