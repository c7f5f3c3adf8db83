import { WirecallError } from "../../core/errors.ts";
import { readBytes } from "../../core/files.ts";
import { DEFAULT_MAX_MESSAGE_BYTES } from "../../core/limits.ts";
import { note } from "../output.ts";

/** `either` is base64 where the text is that, and else a literal. */
export type BytesForm = "either" | "base64" | "literal" | "file";

const BASE64 = /^(?:[\w+/-]{4})*(?:[\w+/-]{2}(?:==)?|[\w+/-]{3}=?)?$/;
const PIECE = /\\(x[\da-fA-F]{2}|[0-3][0-7]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.?)|[^\\]+/gsu;
const ESCAPES = new Map(
  Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, '"': 34, "'": 39, "\\": 92 }),
);

function unescape(escape: string): Buffer {
  const short = ESCAPES.get(escape);
  if (short !== undefined) return Buffer.of(short);
  if (/^\d{3}$/.test(escape)) return Buffer.of(Number.parseInt(escape, 8));
  const code = Number.parseInt(escape.slice(1), 16);
  if (escape.startsWith("x") && code >= 0) return Buffer.of(code);
  const isSurrogate = code >= 0xd800 && code <= 0xdfff;
  if (code <= 0x10ffff && !isSurrogate) return Buffer.from(String.fromCodePoint(code));
  throw new WirecallError("body", `\\${escape} is not an escape such as \\x46, \\u65e5 or \\n.`);
}

/** The inside of a string literal as Go writes one. Quotes around it are optional. */
export function parseLiteral(text: string): Buffer {
  const inside = /^"(.*)"$/s.exec(text)?.[1] ?? text;
  const pieces = [...inside.matchAll(PIECE)];
  return Buffer.concat(
    pieces.map(([whole, escape]) => (escape === undefined ? Buffer.from(whole) : unescape(escape))),
  );
}

export async function readBytesValue(line: string, form: BytesForm): Promise<Buffer> {
  const text = line.trim();
  if (form === "file") return readBytes(text, "the file", DEFAULT_MAX_MESSAGE_BYTES);
  if (form === "literal") return parseLiteral(line);
  // With no flag, unpadded text such as `abc` is more likely meant as it stands.
  if (BASE64.test(text) && (form === "base64" || text.length % 4 === 0)) {
    return Buffer.from(text, "base64");
  }
  if (form === "base64") throw new WirecallError("body", `"${text}" is not base64.`);
  const bytes = parseLiteral(line);
  note("That is not base64, so it is taken as a literal.", "dim");
  return bytes;
}
