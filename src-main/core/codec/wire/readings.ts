// What one record's value says, as its field declares it and in the other ways that it can be read.
import { isUtf8 } from "node:buffer";
import { ScalarType } from "@bufbuild/protobuf";
import { formatBytes } from "../../limits.ts";
import { numberOf } from "../print/scalars.ts";
import { Cursor, GROUP, I32, I64, LEN, VARINT } from "./cursor.ts";
import type { TreeRow } from "./field-tree.ts";
import { isText } from "./guess.ts";
import { decimal } from "./numbers.ts";
import type { FieldPlan } from "./plan.ts";

export interface Reading {
  name: string;
  value: string;
}

const WIRE_NAMES: Record<number, string> = {
  [VARINT]: "varint",
  [I64]: "64-bit",
  [GROUP]: "group",
  [I32]: "32-bit",
};

const NUMBER_READINGS: Record<number, Record<string, ScalarType>> = {
  [VARINT]: { unsigned: ScalarType.UINT64, signed: ScalarType.INT64, zigzag: ScalarType.SINT64 },
  [I32]: { unsigned: ScalarType.FIXED32, signed: ScalarType.SFIXED32, float: ScalarType.FLOAT },
  [I64]: { unsigned: ScalarType.FIXED64, signed: ScalarType.SFIXED64, double: ScalarType.DOUBLE },
};

const PACKED_READINGS: [name: string, wire: number, scalar: ScalarType][] = [
  ["packed varint", VARINT, ScalarType.INT64],
  ["packed zigzag", VARINT, ScalarType.SINT64],
  ["packed fixed32", I32, ScalarType.FIXED32],
  ["packed float", I32, ScalarType.FLOAT],
  ["packed fixed64", I64, ScalarType.FIXED64],
  ["packed double", I64, ScalarType.DOUBLE],
];

// From 2001 to 2100. A smaller number is far more often a count than a time.
const TIMES = { "Unix seconds": 1e3, "Unix milliseconds": 1 };
const [EARLIEST, LATEST] = [1e12, 4.1e12];

function numberText(
  value: { low: number; high: number },
  scalar: ScalarType | undefined,
  field?: FieldPlan,
): string {
  const number = numberOf(value, scalar);
  if (scalar === ScalarType.BOOL) return String(number !== 0);
  const name = field?.enum?.values.find((one) => one.number === number)?.name;
  return name ?? (typeof number === "bigint" ? String(number) : decimal(number));
}

function packedText(
  value: Buffer,
  wire: number,
  scalar: ScalarType | undefined,
  most: number,
  field?: FieldPlan,
): string | undefined {
  const width = wire === I64 ? 8 : wire === I32 ? 4 : 1;
  if (value.length % width !== 0 || (wire === VARINT && (value.at(-1) ?? 0) >= 0x80))
    return undefined;
  const cursor = new Cursor(value);
  const items: string[] = [];
  for (let at = 0; at < value.length; at = cursor.next) {
    if (at >= most) return `[${items.join(", ")}, …]`;
    if (!cursor.value(wire, at, value.length)) return undefined;
    items.push(numberText(cursor, scalar, field));
  }
  return `[${items.join(", ")}]`;
}

const more = (value: Buffer, most: number): string => (value.length > most ? "…" : "");

function hexText(value: Buffer, most: number): string {
  return value.toString("hex", 0, most).replace(/..(?!$)/g, "$& ") + more(value, most);
}

function stringText(value: Buffer, most: number): string {
  // Streaming leaves out a character that the cut would split.
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(value.subarray(0, most), {
    stream: value.length > most,
  });
  return JSON.stringify(text) + more(value, most);
}

function valueOf(bytes: Uint8Array, { start, end }: TreeRow): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start);
}

/** A fixed-width number with no type is most often a decimal, which then has a sensible size. */
function likelyDecimal(row: TreeRow): ScalarType | undefined {
  if (row.field || row.fault || (row.wire !== I32 && row.wire !== I64)) return undefined;
  const scalar = row.wire === I32 ? ScalarType.FLOAT : ScalarType.DOUBLE;
  const size = Math.abs(Number(numberOf(row, scalar)));
  return size > 1e-6 && size < (row.wire === I32 ? 1e7 : 1e15) ? scalar : undefined;
}

/** The declared type of a row's value, or else what the wire says or suggests. */
export function kindOfRow(row: TreeRow): string {
  const { field, type, wire, content, number } = row;
  if (number === 0) return "";
  if (likelyDecimal(row)) return wire === I32 ? "32-bit, as float" : "64-bit, as double";
  if (field?.entry) return "map entry";
  const declared = type?.name ?? field?.enum?.name ?? ScalarType[field?.scalar ?? 0]?.toLowerCase();
  if (declared === undefined) return WIRE_NAMES[wire] ?? content ?? "";
  return field && wire !== field.wire ? `packed ${declared}` : declared;
}

/** A row's value, from at most so many of its bytes. */
export function textOfRow(bytes: Uint8Array, row: TreeRow, most: number): string {
  const { field, wire, content, fault } = row;
  const value = valueOf(bytes, row);
  if (content === "message") return formatBytes(value.length);
  if (wire !== LEN && wire !== GROUP && !fault)
    return numberText(row, field?.scalar ?? likelyDecimal(row), field);
  if (field && field.wire !== LEN && !fault) {
    return packedText(value, field.wire, field.scalar, most, field) ?? hexText(value, most);
  }
  const isString = content === "string" || field?.scalar === ScalarType.STRING;
  const isCutText =
    fault !== undefined &&
    row.number > 0 &&
    wire === LEN &&
    isText(value, 0, Math.min(value.length, most));
  const isSound = value.length > most || isUtf8(value);
  return (isString && isSound) || isCutText ? stringText(value, most) : hexText(value, most);
}

function numberReadings(row: TreeRow): Reading[] {
  const readings = Object.entries(NUMBER_READINGS[row.wire] ?? {}).map(([name, scalar]) => ({
    name,
    value: numberText(row, scalar),
  }));
  const number = Number(numberOf(row, ScalarType.UINT64));
  if (row.wire === VARINT && number <= 1)
    readings.push({ name: "bool", value: String(number === 1) });
  for (const [name, unit] of Object.entries(TIMES)) {
    const ms = number * unit;
    if (ms >= EARLIEST && ms < LATEST) readings.push({ name, value: new Date(ms).toISOString() });
  }
  return readings;
}

/** Every way in which a row's value can be read, from at most so many of its bytes. */
export function readingsOf(bytes: Uint8Array, row: TreeRow, most: number): Reading[] {
  if (row.wire !== LEN && row.wire !== GROUP && !row.fault) return numberReadings(row);
  const value = valueOf(bytes, row);
  const readings: Reading[] = [];
  if (isUtf8(value)) readings.push({ name: "string", value: stringText(value, most) });
  if (value.length === 0) return readings;
  readings.push({ name: "hex", value: hexText(value, most) });
  readings.push({
    name: "base64",
    value:
      value.toString("base64", 0, most - (most < value.length ? most % 3 : 0)) + more(value, most),
  });
  for (const [name, wire, scalar] of row.fault ? [] : PACKED_READINGS) {
    const text = packedText(value, wire, scalar, most);
    if (text !== undefined) readings.push({ name, value: text });
  }
  return readings;
}
