// protoc takes no file that uses an undeclared type. So each use is pointed at an empty stand-in,
// and the descriptor gets the written name back, as if from a server that lacks the type.
import { createHash } from "node:crypto";
import { clearField, fromBinary, toBinary } from "@bufbuild/protobuf";
import {
  type DescriptorProto,
  type FieldDescriptorProto,
  FieldDescriptorProtoSchema,
  FileDescriptorProtoSchema,
} from "@bufbuild/protobuf/wkt";
import type { TypeUse } from "./outline.ts";
import type { Edit } from "./source-text.ts";

const STAND_IN = /(?:^|\.)Missing[0-9a-f]{12}N(\d+)(\.Enum)?$/;

/** `name` and `length` are the file's. The stand-ins come last, so that no source path moves. */
export function standInEdits(uses: TypeUse[], name: string, length: number): Edit[] {
  const prefix = `Missing${createHash("sha256").update(name).digest("hex").slice(0, 12)}N`;
  let declarations = "\n";
  const edits = uses.map(({ kind, asEnum, start, end }, index): Edit => {
    if (kind === "extend") return { start, end };
    const values = asEnum ? `enum Enum { ${asEnum.defaultValue ?? "ZERO"} = 0; }` : "";
    declarations += `message ${prefix}${index} { ${values} } `;
    return { start, end, text: `${prefix}${index}${asEnum ? ".Enum" : ""}` };
  });
  return [...edits, { start: length, end: length, text: declarations }];
}

/** Takes the stand-ins out of a file's descriptor, and names the imports that it had to do without. */
export function withoutStandIns(bytes: Uint8Array, uses: TypeUse[], imports: string[]): Uint8Array {
  const file = fromBinary(FileDescriptorProtoSchema, bytes);
  const written = (name: string): string => uses[Number(STAND_IN.exec(name)?.[1])]?.type ?? name;

  function restoreField(field: FieldDescriptorProto): void {
    const match = STAND_IN.exec(field.typeName);
    // A name alone does not tell a message from an enum.
    if (match && !match[2]) clearField(field, FieldDescriptorProtoSchema.field.type);
    if (match) field.typeName = written(field.typeName);
  }
  function restoreMessage(message: DescriptorProto): void {
    [...message.field, ...message.extension].forEach(restoreField);
    message.nestedType.forEach(restoreMessage);
  }

  file.messageType = file.messageType.filter(({ name }) => !STAND_IN.test(name));
  file.messageType.forEach(restoreMessage);
  file.extension.forEach(restoreField);
  for (const method of file.service.flatMap((service) => service.method)) {
    method.inputType = written(method.inputType);
    method.outputType = written(method.outputType);
  }
  file.dependency = [...new Set([...file.dependency, ...imports])];
  if (file.sourceCodeInfo) {
    file.sourceCodeInfo.location = file.sourceCodeInfo.location.filter(
      ({ path: [field, index = 0] }) => field !== 4 || index < file.messageType.length,
    );
  }
  return toBinary(FileDescriptorProtoSchema, file);
}
