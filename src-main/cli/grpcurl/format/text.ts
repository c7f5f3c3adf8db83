// A message as grpcurl's text format, with < and > around a message.
import { ScalarType } from "@bufbuild/protobuf";
import { wrappedBy } from "../../../core/codec/body/zero.ts";
import { GROUP } from "../../../core/codec/wire/cursor.ts";
import { type FieldPlan, typeNameIn } from "../../../core/codec/wire/plan.ts";
import {
  decode,
  type Decoded,
  type Decoding,
  isDecoded,
  setFields,
  type Unknown,
  type Value,
  valueAt,
} from "./decoded.ts";
import { quoteBytes, shortFloat } from "./literals.ts";

const COMPILED_IN = /^(Any|Empty|Duration|Timestamp|Struct|Value|ListValue)$/;

/** grpcurl has these types compiled in, and another printer writes them. */
function isCompiledIn({ plan }: Decoded): boolean {
  return COMPILED_IN.test(plan.wellKnown ?? "") || wrappedBy(plan.type) !== undefined;
}

function scalarText(field: FieldPlan, value: Exclude<Value, Decoded>): string {
  if (Buffer.isBuffer(value)) return quoteBytes(value);
  if (field.scalar === ScalarType.BOOL) return value ? "true" : "false";
  if (field.scalar !== ScalarType.FLOAT && field.scalar !== ScalarType.DOUBLE)
    return field.enum?.values.find(({ number }) => number === value)?.name ?? String(value);
  if (Number.isFinite(value)) return shortFloat(Number(value));
  return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
}

/** Each value with its name. A map's entry always has its key and its value. */
function membersOf(message: Decoded, within?: FieldPlan): [name: string, FieldPlan, Value][] {
  if (within?.entry)
    return within.entry.map((part, at) => [at ? "value" : "key", part, valueAt(message, at + 1)]);
  return setFields(message).flatMap(([field, values]) => {
    const { desc, message: type, wire } = field;
    const isExtension = desc.kind === "extension";
    const own = wire === GROUP && type ? type : desc;
    const name = isExtension && "typeName" in own ? `[${own.typeName}]` : own.name;
    return values.map((value): [string, FieldPlan, Value] => [name, field, value]);
  });
}

function compactText(message: Decoded, within?: FieldPlan): string {
  return membersOf(message, within)
    .map(
      ([name, field, value]) =>
        `${name}:${isDecoded(value) ? `<${compactText(value, field)}>` : scalarText(field, value)} `,
    )
    .join("");
}

function block([open, close]: string, lines: string[], indent: string): string {
  return `${open}\n${indent}  ${lines.join(`\n${indent}  `)}\n${indent}${close}`;
}

function unknownLines(fields: Unknown[], indent: string): string[] {
  return fields.map(({ number, value }) => {
    if (Array.isArray(value))
      return number + block("{}", unknownLines(value, `${indent}  `), indent);
    return `${number}: ${Buffer.isBuffer(value) ? quoteBytes(value) : value}`;
  });
}

/** `isCompiled` holds within a message that is itself of a type that is compiled in. */
function linesOf(
  message: Decoded,
  indent: string,
  isCompiled: boolean,
  within?: FieldPlan,
): string[] {
  const known = membersOf(message, within).map(([name, field, value]) => {
    if (!isDecoded(value)) return `${name}: ${scalarText(field, value)}`;
    const isCompact = !isCompiled && isCompiledIn(value);
    const lines = isCompact
      ? [compactText(value)]
      : linesOf(value, `${indent}  `, isCompiled, field);
    if (field.wire === GROUP) return name + block("{}", lines, indent);
    return `${name}: ${isCompiled && lines.length === 0 ? `<\n${indent}>` : block("<>", lines, indent)}`;
  });
  const unknown = message.unknown.toSorted((a, b) => a.number - b.number);
  return [...known, ...unknownLines(within?.entry ? [] : unknown, indent)];
}

export function formatText(message: Decoded, how: Decoding): string {
  // Only an Any that stands alone is opened, as an error's detail does.
  const url = message.plan.wellKnown === "Any" ? (valueAt(message, 1) as Buffer).toString() : "";
  const type = /^[\w./-]+$/.test(url) ? how.registry.getMessage(typeNameIn(url)) : undefined;
  if (type) {
    const lines = linesOf(decode(type, valueAt(message, 2) as Buffer, how), "  ", true);
    return `[${url}]: ${lines.length > 0 ? block("<>", lines, "") : "<\n>"}`;
  }
  return linesOf(message, "", isCompiledIn(message)).join("\n");
}
