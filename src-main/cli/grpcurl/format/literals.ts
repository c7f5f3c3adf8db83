// Numbers and strings as Go spells them.
import { sequenceLength } from "../../../core/codec/wire/guess.ts";

const SHORT_ESCAPES: Record<string, string> = {
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  '"': '\\"',
  "\\": "\\\\",
};

const hex = (code: number, width: number): string => code.toString(16).padStart(width, "0");
const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, "0")}`;

/** `%g` with the fewest digits, for a finite number: 1500000 is 1.5e+06. */
export function shortFloat(value: number): string {
  if (value === 0) return Object.is(value, -0) ? "-0" : "0";
  const [digits = "", power = ""] = value.toExponential().split("e");
  const exponent = Number(power);
  if (exponent >= -4 && exponent < 6) return String(value);
  return `${digits}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

/** `%f`. */
export function fixedFloat(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "NaN" : value > 0 ? "+Inf" : "-Inf";
  if (Math.abs(value) >= 1e21) return `${BigInt(value)}.000000`;
  return (Object.is(value, -0) ? "-" : "") + value.toFixed(6);
}

/** In quotes, with all but printable ASCII in octal. */
export function quoteBytes(bytes: Buffer): string {
  const escape = (char: string): string => SHORT_ESCAPES[char] ?? octal(char.charCodeAt(0));
  return `"${bytes.toString("latin1").replace(/[^ -~]|["\\]/g, escape)}"`;
}

/** In quotes, with the characters that can be seen as they are. */
export function quoteText(text: string): string {
  function escape(char: string): string {
    const point = char.codePointAt(0) ?? 0;
    if (point < 0x80) return SHORT_ESCAPES[char] ?? octal(point);
    return point > 0xffff
      ? `\\U${hex(point, 8).toUpperCase()}`
      : `\\u${hex(point, 4).toUpperCase()}`;
  }
  return `"${text.replace(/["\\]|(?! )[\p{C}\p{Z}]/gu, escape)}"`;
}

/** Each byte that is not UTF-8 becomes the escape of U+FFFD. */
function withStrayBytes(bytes: Buffer): string {
  let [text, from] = ["", 0];
  for (let at = 0; at < bytes.length;) {
    const length = (bytes[at] ?? 0) < 0x80 ? 1 : sequenceLength(bytes, at, bytes.length);
    if (length === 0) [text, from] = [`${text}${bytes.toString("utf8", from, at)}\ud800`, at + 1];
    at += length || 1;
  }
  return JSON.stringify(text + bytes.toString("utf8", from)).replace(
    /(?<!\\)((?:\\\\)*)\\ud800/g,
    "$1\\ufffd",
  );
}

/** Go escapes what HTML would act on. DEL and the C1 controls are escaped for the terminal's sake. */
export function jsonString(bytes: Buffer): string {
  const text = bytes.toString();
  const json = text.includes("\ufffd") ? withStrayBytes(bytes) : JSON.stringify(text);
  return json.replace(/[<>&\x7f-\x9f\u2028\u2029]/g, (char) => `\\u${hex(char.charCodeAt(0), 4)}`);
}
