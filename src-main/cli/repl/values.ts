// Turns what is typed at a field's prompt into the JSON text of its value.
import { type DescEnum, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { isWrapperDesc } from "@bufbuild/protobuf/wkt";
import { encodeBody } from "../../core/codec/body/encode.ts";
import { JSON_NUMBER } from "../../core/codec/body/syntax/json.ts";
import { WirecallError } from "../../core/errors.ts";
import type { Types } from "../../core/schema/schema.ts";
import { type BytesMode, readBytesValue } from "./bytes.ts";

/** What one prompt asks for. */
export type ValueType = ScalarType | DescEnum | DescMessage;

const { INT32, SINT32, SFIXED32, UINT32, FIXED32, INT64, SINT64, SFIXED64 } = ScalarType;
const { UINT64, FIXED64, FLOAT, DOUBLE, BOOL, STRING, BYTES } = ScalarType;

const RANGES: [types: ScalarType[], least: bigint, most: bigint][] = [
  [[INT32, SINT32, SFIXED32], -(2n ** 31n), 2n ** 31n - 1n],
  [[UINT32, FIXED32], 0n, 2n ** 32n - 1n],
  [[INT64, SINT64, SFIXED64], -(2n ** 63n), 2n ** 63n - 1n],
  [[UINT64, FIXED64], 0n, 2n ** 64n - 1n],
];

/** The types that are typed on one line in their JSON form, each with an example. */
const ONE_LINE: Record<string, string | undefined> = {
  "google.protobuf.Timestamp": "2030-01-31T12:00:00Z",
  "google.protobuf.Duration": "1.5s",
  "google.protobuf.FieldMask": "name,price",
  "google.protobuf.Struct": '{"a": 1}',
  "google.protobuf.ListValue": "[1, 2]",
  "google.protobuf.Value": "any JSON",
  "google.protobuf.Any": '{"@type": …}',
};
const QUOTED = /\.(Timestamp|Duration|FieldMask)$/;

function refuse(message: string): never {
  throw new WirecallError("body", message);
}

export function isOneLine(type: DescMessage): boolean {
  return isWrapperDesc(type) || ONE_LINE[type.typeName] !== undefined;
}

/** The type as a prompt names it. */
export function labelOf(type: ValueType): string {
  if (typeof type === "number") return `TYPE_${ScalarType[type]}`;
  if (type.kind === "enum") return "TYPE_ENUM";
  const example = ONE_LINE[type.typeName];
  return example === undefined ? type.name : `${type.name}, as ${example}`;
}

export function choicesOf(type: ValueType): string[] {
  if (type === BOOL) return ["true", "false"];
  return typeof type !== "number" && type.kind === "enum"
    ? type.values.map(({ name }) => name)
    : [];
}

function integer(type: ScalarType, text: string): string {
  const [, least = 0n, most = 0n] = RANGES.find(([types]) => types.includes(type)) ?? [];
  const [, sign, digits] = /^([+-]?)(\d+|0x[\da-f]+)$/i.exec(text) ?? [];
  const value = digits === undefined ? undefined : BigInt(digits) * (sign === "-" ? -1n : 1n);
  if (value !== undefined && value >= least && value <= most) return String(value);
  return refuse(`"${text}" is not a whole number from ${least} to ${most}.`);
}

function float(type: ScalarType, text: string): string {
  if (/^nan$/i.test(text)) return '"NaN"';
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith("-") ? '"-Infinity"' : '"Infinity"';
  if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) {
    refuse(`"${text}" is not a number such as 2.5 or 1e-3.`);
  }
  const value = Number(text);
  if (!Number.isFinite(type === FLOAT ? Math.fround(value) : value)) {
    refuse(`${text} is too large for a ${type === FLOAT ? "float" : "double"}.`);
  }
  // Its digits stay, so that the encoder can tell if any is lost.
  if (JSON_NUMBER.test(text)) return text;
  return Object.is(value, -0) ? "-0.0" : String(value);
}

function bool(text: string): string {
  if (/^(t|true|1|y|yes)$/i.test(text)) return "true";
  return /^(f|false|0|n|no)$/i.test(text) ? "false" : refuse(`"${text}" is not true or false.`);
}

/** A name in any letter case, with or without its prefix, or a number. */
function enumValue({ values, open }: DescEnum, text: string): string {
  const ending = `_${text.toUpperCase()}`;
  const ends = values.filter(({ name }) => `_${name.toUpperCase()}`.endsWith(ending));
  const found =
    values.find(({ name }) => name === text) ??
    values.find(({ name }) => name.toUpperCase() === text.toUpperCase()) ??
    values.find(({ number }) => String(number) === text) ??
    (ends.length === 1 ? ends[0] : undefined);
  if (found) return JSON.stringify(found.name);
  if (open && /^-?\d+$/.test(text)) return integer(INT32, text);
  return refuse(`"${text}" is not one of ${values.map(({ name }) => name).join(", ")}.`);
}

export async function parseValue(
  type: ValueType,
  line: string,
  context: { types: Types; bytes: BytesMode },
): Promise<string> {
  const text = line.trim();
  // An empty line leaves a field unset, so an empty value needs a spelling of its own.
  if (text === '""' && (type === STRING || type === BYTES)) return text;
  if (type === STRING) return JSON.stringify(line);
  if (type === BYTES) return readBytesValue(line, context.bytes, context.types);
  if (type === BOOL) return bool(text);
  if (type === FLOAT || type === DOUBLE) return float(type, text);
  if (typeof type === "number") return integer(type, text);
  if (type.kind === "enum") return enumValue(type, text);
  if (isWrapperDesc(type)) return parseValue(type.fields[0].scalar, line, context);
  const json = QUOTED.test(type.typeName) && !text.startsWith('"') ? JSON.stringify(text) : text;
  await encodeBody(type, json, context.types, { subject: "The field" });
  // The line break ends a comment, which would otherwise swallow the fields that follow.
  return `${json}\n`;
}
