// The numbers of JSON keyed by field number, and how each kind goes on the wire.
import type { ByteSink } from "./byte-sink.ts";
import { I32, I64, VARINT } from "./cursor.ts";
import type { JsonTokens } from "./json-tokens.ts";

export interface WireNumber {
  wire: number;
  low: number;
  high: number;
}

/** The names that state a number's encoding, as in `{"float": 1.5}`. */
export const NUMBER_KINDS: ReadonlyMap<string, number> = new Map([
  ["varint", VARINT],
  ["zigzag", VARINT],
  ["fixed32", I32],
  ["fixed64", I64],
  ["float", I32],
  ["double", I64],
]);

const scratch = new DataView(new ArrayBuffer(8));
const INTEGER = /^-?\d+$/;
const DECIMAL = /^-?(\d+(\.\d+)?(e[+-]?\d+)?|Infinity)$|^NaN$/i;

/** The kind of a bare number, which keeps the wire type of the value that it replaces. */
export function kindOfNumber(text: string, replaced: number | undefined): string {
  if (!INTEGER.test(text)) return replaced === I32 ? "float" : "double";
  return replaced === I32 ? "fixed32" : replaced === I64 ? "fixed64" : "varint";
}

function putDecimal(tokens: JsonTokens, text: string, kind: string): void {
  const value = DECIMAL.test(text) ? Number(text) : undefined;
  if (value === undefined) throw tokens.unexpected("a number");
  if (/\d/.test(text) && !Number.isFinite(kind === "float" ? Math.fround(value) : value)) {
    throw tokens.error(`${text} is too large for a ${kind}.`);
  }
  if (kind === "float") scratch.setFloat32(0, value, true);
  else scratch.setFloat64(0, value, true);
}

function putInteger(tokens: JsonTokens, text: string, kind: string): void {
  if (!INTEGER.test(text)) throw tokens.unexpected("a whole number");
  const bits = kind === "fixed32" ? 32n : 64n;
  const value = text.length > 24 ? 1n << 64n : BigInt(text);
  if (value < -(1n << (bits - 1n)) || value >= 1n << (kind === "zigzag" ? 63n : bits)) {
    throw tokens.error(`${text.slice(0, 40)} does not fit in the ${bits} bits of a ${kind}.`);
  }
  scratch.setBigInt64(0, kind === "zigzag" ? (value << 1n) ^ (value >> 63n) : value, true);
}

/** Reads the number, quoted number or boolean under the tokens. */
export function takeNumber(tokens: JsonTokens, kind: string): WireNumber {
  const wire = NUMBER_KINDS.get(kind) ?? VARINT;
  const text = tokens.kind === "true" ? "1" : tokens.kind === "false" ? "0" : tokens.value;
  const isDecimal = kind === "float" || kind === "double";
  if (!isDecimal && kind !== "zigzag" && /^\d{1,9}$/.test(text)) {
    tokens.advance();
    return { wire, low: Number(text), high: 0 };
  }
  (isDecimal ? putDecimal : putInteger)(tokens, text, kind);
  tokens.advance();
  const high = wire === I32 ? 0 : scratch.getUint32(4, true);
  return { wire, low: scratch.getUint32(0, true), high };
}

export function writeNumber(sink: ByteSink, { wire, low, high }: WireNumber): void {
  if (wire === VARINT) return sink.varint(low, high);
  sink.word(low);
  if (wire === I64) sink.word(high);
}
