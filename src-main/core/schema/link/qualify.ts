import {
  type DescriptorProto,
  type FieldDescriptorProto,
  FieldDescriptorProto_Type as Type,
  type FileDescriptorProto,
} from "@bufbuild/protobuf/wkt";
import type { Catalog } from "../catalog/catalog.ts";
import type { IndexedFile } from "../catalog/file.ts";
import { candidateNames, joinName } from "../catalog/names.ts";
import { type MissingType, missingTypes } from "./missing.ts";

/** A type from another file. One that nothing declares has no file. */
export interface ForeignType {
  kind: "message" | "enum";
  file?: IndexedFile;
}

/** An exported descriptor has the int32 that stood in for an enum. */
const KINDS: Partial<Record<Type, MissingType["kind"]>> = {
  [Type.MESSAGE]: "message",
  [Type.ENUM]: "enum",
  [Type.INT32]: "enum",
};

type Holder = FileDescriptorProto | DescriptorProto;

function* holders(holder: Holder, name: string): Iterable<[Holder, string]> {
  yield [holder, name];
  for (const message of "messageType" in holder ? holder.messageType : holder.nestedType) {
    yield* holders(message, joinName(name, message.name));
  }
}

/** Turns every type name into a full one, by symbol and whatever the file claims to import. */
export function qualifyNames(
  proto: FileDescriptorProto,
  file: IndexedFile,
  catalog: Catalog,
): { foreign: Map<string, ForeignType>; complete: boolean } {
  const own = new Map<string, ForeignType["kind"]>();
  for (const [holder, name] of holders(proto, proto.package)) {
    if (holder !== proto) own.set(name, "message");
    for (const each of holder.enumType) own.set(joinName(name, each.name), "enum");
  }
  const foreign = new Map<string, ForeignType>();
  let complete = true;

  function find(type: string, scope: string): [string, ForeignType["kind"]] | undefined {
    for (const name of candidateNames(type, scope)) {
      const kind = own.get(name);
      if (kind) return [name, kind];
      const found = catalog.resolve(`.${name}`, "", file);
      if (!found || found.file === file) continue;
      const other = found.kind === "enum" ? "enum" : "message";
      foreign.set(name, { kind: other, file: found.file });
      return [name, other];
    }
    complete = false;
    return undefined;
  }

  function messageName(type: string, scope: string): string {
    const [name, kind] = find(type, scope) ?? [type.replace(/^\./, "")];
    if (kind === undefined) foreign.set(name, { kind: "message" });
    return `.${name}`;
  }

  function qualifyField(field: FieldDescriptorProto, scope: string): void {
    if (field.extendee) field.extendee = messageName(field.extendee, scope);
    if (!field.typeName) return;
    if (field.type === Type.GROUP) {
      field.typeName = messageName(field.typeName, scope);
      return;
    }
    const found = find(field.typeName, scope);
    if (found) {
      field.typeName = `.${found[0]}`;
      field.type = found[1] === "enum" ? Type.ENUM : Type.MESSAGE;
    } else {
      // These read and write the same bytes as the missing type, so no data is lost.
      const kind = KINDS[field.type] ?? "unknown";
      missingTypes.set(field, {
        name: field.typeName.replace(/^\./, ""),
        kind,
        defaultValue: field.defaultValue,
      });
      field.type = kind === "enum" ? Type.INT32 : Type.BYTES;
      if (field.defaultValue) field.defaultValue = "0";
    }
  }

  for (const [holder, name] of holders(proto, proto.package)) {
    const fields = "field" in holder ? holder.field : [];
    for (const field of [...fields, ...holder.extension]) qualifyField(field, name);
  }
  for (const method of proto.service.flatMap((service) => service.method)) {
    method.inputType = messageName(method.inputType, proto.package);
    method.outputType = messageName(method.outputType, proto.package);
  }
  return { foreign, complete };
}
