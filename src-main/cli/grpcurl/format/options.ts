// A declaration's options, laid out as grpcurl's `describe` does.
import { type Message, type Registry, ScalarType, toBinary } from "@bufbuild/protobuf";
import type { FieldPlan } from "../../../core/codec/wire/plan.ts";
import { WireError } from "../../../core/codec/wire/cursor.ts";
import { indent } from "../../../core/schema/print/layout.ts";
import { OPTION_TYPES } from "../../../core/schema/print/options.ts";
import { decode, type Decoded, isDecoded, setFields, type Value, valueAt } from "./decoded.ts";
import { fixedFloat, quoteBytes, quoteText } from "./literals.ts";

export type Option = [name: string, value: string];

/** Longer values and lists of options take a line for each part. */
const WIDEST = 50;
const MOST_INLINE_OPTIONS = 3;

function scalarLiteral(field: FieldPlan, value: Exclude<Value, Decoded>): string {
  if (Buffer.isBuffer(value))
    return field.scalar === ScalarType.STRING ? quoteText(value.toString()) : quoteBytes(value);
  if (field.scalar === ScalarType.BOOL) return value ? "true" : "false";
  if (field.scalar === ScalarType.FLOAT) return fixedFloat(Math.fround(Number(value)));
  if (field.scalar === ScalarType.DOUBLE) return fixedFloat(Number(value));
  return field.enum?.values.find(({ number }) => number === value)?.name ?? String(value);
}

/** A value on one line, and as it is laid out where it may take more. */
interface Literal {
  line: string;
  laidOut: string;
}

const count = (text: string, char: string): number => text.split(char).length - 1;

function enclose([open, close]: string, parts: Literal[], mayStayLong = true): Literal {
  const line = `${open}${parts.map((part) => ` ${part.line}`).join(",")} ${close}`;
  const isSimple = mayStayLong && count(line, ",") <= 1 && count(line, "{") === 1;
  if (isSimple || Buffer.byteLength(line) <= WIDEST) return { line, laidOut: line };
  return {
    line,
    laidOut: `${open}\n${indent(parts.map((part) => part.laidOut).join(",\n"))}\n${close}`,
  };
}

function labelled(name: string, { line, laidOut }: Literal): Literal {
  return { line: `${name}: ${line}`, laidOut: `${name}: ${laidOut}` };
}

function literalOf(field: FieldPlan, value: Value): Literal {
  if (!isDecoded(value))
    return { line: scalarLiteral(field, value), laidOut: scalarLiteral(field, value) };
  if (field.entry) {
    const [key, item] = field.entry;
    return enclose("{}", [
      labelled("key", literalOf(key, valueAt(value, 1))),
      labelled("value", literalOf(item, valueAt(value, 2))),
    ]);
  }
  const members = setFields(value).map(([member, values]) => {
    const { desc, shape } = member;
    const items = values.map((item) => literalOf(member, item));
    const literal =
      shape === "single" ? (items[0] as Literal) : enclose("[]", items, shape === "list");
    return labelled(desc.kind === "extension" ? `[${desc.typeName}]` : desc.name, literal);
  });
  return enclose("{}", members);
}

/** The built-in ones first, and each kind by name. */
export function sortOptions(options: Option[]): Option[] {
  const key = ([name]: Option): string => (name.startsWith("(") ? `~${name}` : name);
  return options.toSorted((a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)));
}

/** One whose declaration is not at hand is left out. */
export function optionsOf(options: Message | undefined, registry: Registry): Option[] {
  const schema = OPTION_TYPES.find(({ typeName }) => typeName === options?.$typeName);
  const type = schema && registry.getMessage(schema.typeName);
  if (!options || !schema || !type) return [];
  try {
    const decoded = decode(type, toBinary(schema, options), { registry });
    const found = setFields(decoded).flatMap(([field, values]) => {
      const name = field.desc.kind === "extension" ? `(.${field.desc.typeName})` : field.desc.name;
      return values.map((value): Option => [name, literalOf(field, value).laidOut]);
    });
    return sortOptions(found.filter(([name]) => name !== "uninterpreted_option"));
  } catch (error) {
    if (error instanceof WireError) return [];
    throw error;
  }
}

export function optionLines(options: Option[]): string[] {
  return options.map(([name, value]) => `option ${name} = ${value};`);
}

/** ` [a = 1, b = 2]`, or nothing. */
export function bracketed(options: Option[]): string {
  if (options.length === 0) return "";
  const texts = options.map(([name, value]) => `${name} = ${value}`);
  const line = texts.join(", ");
  const fits =
    texts.length <= MOST_INLINE_OPTIONS &&
    Buffer.byteLength(line) <= WIDEST &&
    !line.includes("\n");
  return fits ? ` [${line}]` : ` [\n${indent(texts.join(",\n"))}\n]`;
}
