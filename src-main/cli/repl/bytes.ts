import { encodeBody } from "../../core/codec/body/encode.ts";
import { bytesFormOf } from "../../core/codec/body/syntax/bytes-forms.ts";
import { parseBody } from "../../core/codec/body/syntax/parse.ts";
import { WirecallError } from "../../core/errors.ts";
import { readBytes } from "../../core/files.ts";
import { DEFAULT_MAX_MESSAGE_BYTES } from "../../core/limits.ts";
import type { Types } from "../../core/schema/schema.ts";
import { bodyFileChecker } from "../../core/workspace/body-files.ts";
import { note } from "../output.ts";

/** `either` is base64 where the text is that, and else a literal. */
export type BytesMode = "either" | "base64" | "literal" | "file";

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

const asBase64 = (bytes: Buffer): string => `"${bytes.toString("base64")}"`;

/** Whether a line is one of a body's own spellings of bytes, such as {"hex": "666f6f"}. */
function isSpeltForm(text: string): boolean {
  const { roots, faults } = parseBody(text, "json");
  return faults.length === 0 && roots.length === 1 && bytesFormOf(roots[0]) !== undefined;
}

/** The JSON of the bytes that a line stands for. */
export async function readBytesValue(line: string, mode: BytesMode, types: Types): Promise<string> {
  const text = line.trim();
  if (mode === "file")
    return asBase64(await readBytes(text, "the file", DEFAULT_MAX_MESSAGE_BYTES));
  if (mode === "literal") return asBase64(parseLiteral(line));
  if (text.startsWith("{") && isSpeltForm(text)) {
    // A fault in it shows at this prompt, and not after the last.
    const type = types.registry.getMessage("google.protobuf.BytesValue");
    if (type)
      await encodeBody(type, text, types, { subject: "The field", readFile: bodyFileChecker({}) });
    return `${text}\n`;
  }
  // With no flag, unpadded text such as `abc` is more likely meant as it stands.
  if (BASE64.test(text) && (mode === "base64" || text.length % 4 === 0)) return `"${text}"`;
  if (mode === "base64") throw new WirecallError("body", `"${text}" is not base64.`);
  const bytes = parseLiteral(line);
  note("That is not base64, so it is taken as a literal.", "dim");
  return asBase64(bytes);
}
