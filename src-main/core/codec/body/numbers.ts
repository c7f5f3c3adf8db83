// Numbers are read from their digits, never through a double, so that 64 bits stay exact.
import { JSON_NUMBER } from "./syntax/json.ts";
import type { Language } from "./syntax/tree.ts";

export type Range = readonly [least: bigint, most: bigint];

export const INT32: Range = [-(2n ** 31n), 2n ** 31n - 1n];
export const UINT32: Range = [0n, 2n ** 32n - 1n];
export const INT64: Range = [-(2n ** 63n), 2n ** 63n - 1n];
export const UINT64: Range = [0n, 2n ** 64n - 1n];

const SHORT_INTEGER = /^(?:0|-?[1-9]\d{0,14})$/;
const LONG_INTEGER = /^-?[1-9]\d{15,19}$/;
/** Stands for any whole number that no type can hold. */
const HUGE = 10n ** 30n;

function readDecimal(text: string): bigint | undefined {
  const match = /^(-?)(\d+)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/.exec(text);
  if (!match) return undefined;
  const [, sign, whole = "", fraction = "", exponent = "0"] = match;
  const digits = (whole + fraction).replace(/^0+/, "");
  let significant = digits.length;
  while (digits[significant - 1] === "0") significant--;
  if (significant === 0) return 0n;
  const zeros = digits.length - significant + Number(exponent) - fraction.length;
  if (zeros < 0) return undefined;
  if (significant + zeros > 30) return HUGE;
  return BigInt(`${sign}${digits.slice(0, significant)}`) * 10n ** BigInt(zeros);
}

/** A whole number in any spelling that the language has, such as `1e3` or `0x10`. */
export function readInteger(text: string, language: Language): number | bigint | undefined {
  if (SHORT_INTEGER.test(text)) return Number(text);
  if (LONG_INTEGER.test(text)) return BigInt(text);
  if (language === "json") return readDecimal(text);
  const [, sign, digits] = /^(-?)(0[xX][\da-fA-F]+|0[0-7]*|[1-9]\d*)$/.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const size = digits.length > 100 ? HUGE : BigInt(digits.replace(/^0(?=\d)/, "0o"));
  return sign ? -size : size;
}

/** `named` tells an infinity that was asked for from a number that is too large. */
export function readFloat(
  text: string,
  language: Language,
): { value: number; named: boolean } | undefined {
  if (JSON_NUMBER.test(text)) return { value: Number(text), named: false };
  if (language === "json") {
    return /^(NaN|-?Infinity)$/.test(text) ? { value: Number(text), named: true } : undefined;
  }
  if (/^-?nan$/i.test(text)) return { value: NaN, named: true };
  if (/^-?inf(inity)?$/i.test(text))
    return { value: text[0] === "-" ? -Infinity : Infinity, named: true };
  if (!/^-?(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?f?$/i.test(text)) return undefined;
  return { value: parseFloat(text), named: false };
}

/** The shortest spelling that reads back as this float. */
function shortestFloat(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(9));
}

/**
 * What a text turns into as `value`, if that has other digits. Hardly any fraction is held exactly,
 * so one counts only where it does not print back as it was written.
 */
export function roundedTo(text: string, value: number, isFloat: boolean): string | undefined {
  if (text.length < 7 && !/e/i.test(text)) return undefined;
  if (/^-?\d{1,21}$/.test(text))
    return BigInt(value) === BigInt(text) ? undefined : String(BigInt(value));
  const digitsOf = (number: string): string =>
    number
      .replace(/e.*/i, "")
      .replace(/\D/g, "")
      .replace(/^0+/, "")
      .slice(0, 100)
      .replace(/0+$/, "");
  const written = digitsOf(text);
  const shortest = String(isFloat ? shortestFloat(value) : value);
  if (written === digitsOf(shortest)) return undefined;
  return written === digitsOf(value.toPrecision(written.length || 1)) ? undefined : shortest;
}
