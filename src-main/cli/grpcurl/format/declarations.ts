// A declaration as grpcurl's `describe` prints it: full names, sorted members, no blank lines.
import {
  type AnyDesc,
  type DescEnum,
  type DescExtension,
  type DescField,
  type DescMessage,
  type DescMethod,
  type DescOneof,
  type Registry,
  ScalarType,
} from "@bufbuild/protobuf";
import {
  FieldDescriptorProto_Label as Label,
  FieldDescriptorProto_Type as Type,
} from "@bufbuild/protobuf/wkt";
import { MAX_FIELD_NUMBER } from "../../../core/codec/wire/cursor.ts";
import { fileOf, locationAt, locationOf, sourcePathOf } from "../../../core/schema/comments.ts";
import { linkedFileOf } from "../../../core/schema/link/linker.ts";
import { defaultJsonName } from "../../../core/schema/link/repair.ts";
import { indent } from "../../../core/schema/print/layout.ts";
import { declaredDefault } from "./decoded.ts";
import { fixedFloat, quoteBytes, quoteText } from "./literals.ts";
import { bracketed, type Option, optionLines, optionsOf, sortOptions } from "./options.ts";

type Field = DescField | DescExtension;
type Range = [first: number, last: number];

const MAX_INT32 = 2 ** 31 - 1;

const compareText = (a: string, b: string): number => Number(a > b) - Number(a < b);
const byName = (a: { name: string }, b: { name: string }): number => compareText(a.name, b.name);
const byNumber = (a: { number: number }, b: { number: number }): number => a.number - b.number;

/** Edition 2023 has delimited messages, which are not groups. */
export const isGroup = ({ proto }: Field): boolean => proto.type === Type.GROUP;

function commentLines(comment = ""): string[] {
  const lines = comment.replace(/^\n|\n$/g, "").split("\n");
  return comment.replace(/^\n/, "") === ""
    ? []
    : lines.map((line) => `//${line.replace(/^(?=[^ ])/, " ")}`.replace(/[ \t]+$/, ""));
}

function commented(desc: AnyDesc, text: string): string {
  // grpcurl's own copies of the built-in types have no comments, and neither do a server's.
  if (linkedFileOf(fileOf(desc))?.source.origin === "builtin") return text;
  return [...commentLines(locationOf(desc)?.leading), text].join("\n");
}

function block(head: string, lines: string[]): string {
  return [`${head} {`, ...lines.map(indent), "}"].join("\n");
}

function rangesText(ranges: Range[], max: number): string {
  const text = ([first, last]: Range): string =>
    first === last ? String(first) : `${first} to ${last === max ? "max" : last}`;
  return ranges
    .toSorted((a, b) => a[0] - b[0])
    .map(text)
    .join(", ");
}

function reservedLines(desc: DescMessage | DescEnum, max: number): string[] {
  const { reservedRange, reservedName } = desc.proto;
  const ranges = reservedRange.map(({ start, end }): Range => [
    start,
    desc.kind === "enum" ? end : end - 1,
  ]);
  const isBare = desc.file.proto.syntax === "editions";
  const names = reservedName.toSorted(compareText).map((name) => (isBare ? name : quoteText(name)));
  return [rangesText(ranges, max), names.join(", ")]
    .filter(Boolean)
    .map((items) => `reserved ${items};`);
}

function defaultOption(field: Field): Option[] {
  const value = declaredDefault(field);
  if (value === undefined) return [];
  const { scalar } = field;
  let text = field.enum?.values.find(({ number }) => number === value)?.name ?? String(value);
  if (value instanceof Uint8Array) text = quoteBytes(Buffer.from(value));
  else if (scalar === ScalarType.STRING) text = quoteText(text);
  else if (scalar === ScalarType.DOUBLE) text = fixedFloat(Number(value));
  else if (scalar === ScalarType.FLOAT) text = fixedFloat(Math.fround(Number(value)));
  return [["default", text]];
}

function labelOf(field: Field): string {
  const { label, proto3Optional } = field.proto;
  if (proto3Optional) return "optional ";
  if (field.fieldKind === "map" || field.oneof) return "";
  if (label !== Label.OPTIONAL) return label === Label.REPEATED ? "repeated " : "required ";
  return ["", "proto2"].includes(fileOf(field).proto.syntax) ? "optional " : "";
}

function fieldText(field: Field, registry: Registry): string {
  const { jsonName, options } = field.proto;
  const renamed: Option[] =
    jsonName === defaultJsonName(field.name) ? [] : [["json_name", quoteText(jsonName)]];
  const all = sortOptions([...optionsOf(options, registry), ...defaultOption(field), ...renamed]);
  const ending = `= ${field.number}${bracketed(all)}`;
  if (isGroup(field) && field.message) {
    const head = `${labelOf(field)}group ${field.message.name} ${ending}`;
    return commented(field.message, block(head, messageLines(field.message, registry)));
  }
  const scalarName = (type: ScalarType | undefined): string =>
    ScalarType[type ?? ScalarType.BYTES].toLowerCase();
  const named = field.message ?? field.enum;
  const item = named ? `.${named.typeName}` : scalarName(field.scalar);
  const type = field.fieldKind === "map" ? `map<${scalarName(field.mapKey)}, ${item}>` : item;
  return commented(field, `${labelOf(field)}${type} ${field.name} ${ending};`);
}

function oneofText(oneof: DescOneof, registry: Registry): string {
  const fields = oneof.fields.toSorted(byNumber).map((field) => fieldText(field, registry));
  const options = optionLines(optionsOf(oneof.proto.options, registry));
  return commented(oneof, block(`oneof ${oneof.name}`, [...options, ...fields]));
}

function extendText(extensions: DescExtension[], registry: Registry): string {
  const fields = extensions.toSorted(byNumber).map((field) => fieldText(field, registry));
  return block(`extend .${extensions[0]?.extendee.typeName}`, fields);
}

/** Ranges with the same options share a statement. */
function extensionRangeLines({ proto }: DescMessage, registry: Registry, max: number): string[] {
  const runs: { options: string; ranges: Range[] }[] = [];
  for (const { start, end, options: own } of proto.extensionRange.toSorted(
    (a, b) => a.start - b.start,
  )) {
    const options = bracketed(optionsOf(own, registry));
    if (runs.at(-1)?.options !== options) runs.push({ options, ranges: [] });
    runs.at(-1)?.ranges.push([start, end - 1]);
  }
  return runs.map(({ options, ranges }) => `extensions ${rangesText(ranges, max)}${options};`);
}

function messageLines(message: DescMessage, registry: Registry): string[] {
  const { fields, nestedExtensions, proto } = message;
  const max = proto.options?.messageSetWireFormat ? MAX_INT32 - 1 : MAX_FIELD_NUMBER;
  const groups = [...fields, ...nestedExtensions].filter(isGroup).map((field) => field.message);
  const members = new Set(fields.toSorted(byNumber).map((field) => field.oneof ?? field));
  const nested = message.nestedMessages.filter((type) => !groups.includes(type));
  const extendees = new Set(nestedExtensions.map(({ extendee }) => extendee.typeName).sort());
  const [first] = nestedExtensions;
  const extendComment =
    first && locationAt(message.file, sourcePathOf(first).slice(0, -1))?.leading;
  return [
    ...optionLines(optionsOf(proto.options, registry)),
    ...[...members, ...nested.toSorted(byName), ...message.nestedEnums.toSorted(byName)].map(
      (member) => declarationText(member, registry),
    ),
    ...extensionRangeLines(message, registry, max),
    ...[...extendees].flatMap((name) => [
      ...(name === first?.extendee.typeName ? commentLines(extendComment) : []),
      extendText(
        nestedExtensions.filter(({ extendee }) => extendee.typeName === name),
        registry,
      ),
    ]),
    ...reservedLines(message, max),
  ];
}

function enumLines(type: DescEnum, registry: Registry): string[] {
  const rank = ({ number }: { number: number }): number =>
    type.open && number === 0 ? -Infinity : number;
  const values = type.values.toSorted((a, b) =>
    a.number === b.number ? byName(a, b) : rank(a) - rank(b),
  );
  return [
    ...optionLines(optionsOf(type.proto.options, registry)),
    ...values.map((value) => declarationText(value, registry)),
    ...reservedLines(type, MAX_INT32),
  ];
}

function methodText({ name, input, output, proto }: DescMethod, registry: Registry): string {
  const side = (type: DescMessage, streams: boolean): string =>
    `( ${streams ? "stream " : ""}.${type.typeName} )`;
  const head = `rpc ${name} ${side(input, proto.clientStreaming)} returns ${side(output, proto.serverStreaming)}`;
  const options = optionLines(optionsOf(proto.options, registry));
  return options.length > 0 ? block(head, options) : `${head};`;
}

export function declarationText(
  desc: Exclude<AnyDesc, { kind: "file" }>,
  registry: Registry,
): string {
  switch (desc.kind) {
    case "field":
      return fieldText(desc, registry);
    case "extension":
      return extendText([desc], registry);
    case "oneof":
      return oneofText(desc, registry);
    case "message":
      return commented(desc, block(`message ${desc.name}`, messageLines(desc, registry)));
    case "enum":
      return commented(desc, block(`enum ${desc.name}`, enumLines(desc, registry)));
    case "enum_value":
      return commented(
        desc,
        `${desc.name} = ${desc.number}${bracketed(optionsOf(desc.proto.options, registry))};`,
      );
    case "rpc":
      return commented(desc, methodText(desc, registry));
    case "service": {
      const methods = desc.methods
        .toSorted(byName)
        .map((method) => declarationText(method, registry));
      return commented(
        desc,
        block(`service ${desc.name}`, [
          ...optionLines(optionsOf(desc.proto.options, registry)),
          ...methods,
        ]),
      );
    }
  }
}
