// Makes a descriptor fit for linking. protobuf.js, which most Node servers use, is the main source
// of odd ones: relative type names, no JSON names, its own kind of map entry and of extension.
import { clearField, isFieldSet } from "@bufbuild/protobuf";
import {
  type DescriptorProto,
  type EnumDescriptorProto,
  type FieldDescriptorProto,
  FieldDescriptorProto_Label as Label,
  FieldDescriptorProto_Type as Type,
  FieldDescriptorProtoSchema,
  FieldOptionsSchema,
  type FileDescriptorProto,
} from "@bufbuild/protobuf/wkt";
import { isIdentifier, joinName, lastName } from "../catalog/names.ts";

const FIELD = FieldDescriptorProtoSchema.field;
const NOT_KEYS = [Type.DOUBLE, Type.FLOAT, Type.BYTES, Type.MESSAGE, Type.GROUP, Type.ENUM];

export function defaultJsonName(name: string): string {
  return name.replace(/_+(.?)/g, (_, letter: string) => letter.toUpperCase());
}

function isSoundField({ number, type, typeName }: FieldDescriptorProto): boolean {
  const needsName = type === Type.MESSAGE || type === Type.GROUP || type === Type.ENUM;
  return number > 0 && number < 2 ** 31 && (typeName !== "" || !needsName);
}

function repairField(field: FieldDescriptorProto): void {
  field.jsonName ||= defaultJsonName(field.name);
  if (field.options && field.label !== Label.REPEATED) {
    clearField(field.options, FieldOptionsSchema.field.packed);
  }
}

function repairOneofs(message: DescriptorProto): void {
  const members = message.oneofDecl.map((): FieldDescriptorProto[] => []);
  for (const field of message.field) {
    if (!isFieldSet(field, FIELD.oneofIndex)) continue;
    const oneof = field.label === Label.REPEATED ? undefined : members[field.oneofIndex];
    if (oneof) oneof.push(field);
    else clearField(field, FIELD.oneofIndex);
  }
  message.oneofDecl.forEach((oneof, index) => {
    if (!isIdentifier(oneof.name)) oneof.name = `oneof_${index}`;
    const [only, second] = members[index] ?? [];
    if (only && !second && oneof.name === `_${only.name}`) only.proto3Optional = true;
  });
}

function repairMaps(message: DescriptorProto, name: string): void {
  for (const entry of message.nestedType) {
    if (!entry.options?.mapEntry) continue;
    const key = entry.field.find(({ number }) => number === 1);
    const value = entry.field.find(({ number }) => number === 2);
    if (!key || !value || NOT_KEYS.includes(key.type) || value.label === Label.REPEATED) {
      // On the wire it is a list of pairs all the same.
      entry.options.mapEntry = false;
      continue;
    }
    if (entry.name.endsWith("Entry") && !message.field.some(isNamedAs(entry))) continue;
    // Named after its field alone, the entry would hide a type of that name.
    const field =
      message.field.find(isNamedAs(entry)) ??
      message.field.find(({ typeName }) => lastName(typeName) === entry.name);
    if (!field) continue;
    entry.name = defaultJsonName(`_${field.name}_entry`);
    field.typeName = `.${name}.${entry.name}`;
  }
}

function isNamedAs(entry: DescriptorProto): (field: FieldDescriptorProto) => boolean {
  return ({ name, typeName }) =>
    typeName === entry.name && name.toLowerCase() === entry.name.toLowerCase();
}

/** Repairs the file in place, and returns the full names of the parts that it had to leave out. */
export function repairFile(file: FileDescriptorProto): string[] {
  const dropped: string[] = [];

  function sound<T extends { name: string }>(
    items: T[],
    scope: string,
    isSound: (item: T) => boolean = () => true,
  ): T[] {
    const names = new Set<string>();
    return items.filter((item) => {
      const keep = isIdentifier(item.name) && !names.has(item.name) && isSound(item);
      if (keep) names.add(item.name);
      else dropped.push(joinName(scope, item.name));
      return keep;
    });
  }

  function repairEnums(enums: EnumDescriptorProto[], scope: string): EnumDescriptorProto[] {
    for (const each of enums) each.value = sound(each.value, joinName(scope, each.name));
    return sound(enums, scope, ({ value }) => value.length > 0);
  }

  function repairMessage(message: DescriptorProto, scope: string): void {
    const name = joinName(scope, message.name);
    // protobuf.js lists an extension among the fields: where it is declared, and again under its
    // full name in the message that it extends.
    const strays = message.field.filter((field) => field.extendee !== "");
    const fields = message.field.filter((field) => !field.extendee && !field.name.startsWith("."));
    const numbers = new Set<number>();
    message.field = sound(fields, name, (field) => {
      return isSoundField(field) && numbers.size < numbers.add(field.number).size;
    });
    const extensions = [...message.extension, ...strays.filter((each) => isIdentifier(each.name))];
    message.extension = sound(extensions, name, isSoundField);
    [...message.field, ...message.extension].forEach(repairField);
    repairOneofs(message);
    repairMaps(message, name);
    message.enumType = repairEnums(message.enumType, name);
    message.nestedType = sound(message.nestedType, name);
    for (const nested of message.nestedType) repairMessage(nested, name);
  }

  file.messageType = sound(file.messageType, file.package);
  for (const message of file.messageType) repairMessage(message, file.package);
  file.enumType = repairEnums(file.enumType, file.package);
  file.extension = sound(file.extension, file.package, isSoundField);
  file.extension.forEach(repairField);
  file.service = sound(file.service, file.package);
  for (const service of file.service) {
    service.method = sound(service.method, joinName(file.package, service.name));
  }
  return dropped;
}
