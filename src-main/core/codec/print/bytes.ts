// How the value of a bytes field is written in JSON. Each form is valid in a request's body too.
import { isText } from "../wire/guess.ts";
import type { Output } from "./output.ts";

export const BYTES_FORMATS = ["base64", "text", "hex"] as const;

/** With `text`, what is not printable stays base64. */
export type BytesFormat = (typeof BYTES_FORMATS)[number];

/** Gives a value's JSON text, or undefined for base64. `field` is `pkg.Message.field`. */
export type BytesWriter = (field: string, bytes: Uint8Array) => string | undefined;

const viewOf = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** The bytes as text, if they are UTF-8 with no control character but tab and line ends. */
export function printableText(bytes: Uint8Array): string | undefined {
  if (bytes.length === 0 || !isText(bytes, 0, bytes.length)) return undefined;
  const text = viewOf(bytes).toString();
  // A reader would miss what is invisible, or be misled by it. The joiner is part of emoji.
  return /(?!\u200d)[\u0080-\u009f\p{Cf}\u2028\u2029]/u.test(text) ? undefined : text;
}

/** Base64 hides a secret from a mask that looks for its text, and from nobody else. */
export function maskingBytes(mask: (text: string) => string): BytesWriter {
  return (_, bytes) => {
    const text = viewOf(bytes).toString();
    const masked = mask(text);
    return masked === text ? undefined : `{"text": ${JSON.stringify(masked)}}`;
  };
}

export function writeBytes(
  out: Output,
  format: BytesFormat | BytesWriter,
  field: string,
  bytes: Uint8Array,
): void {
  const written = typeof format === "function" ? format(field, bytes) : undefined;
  if (written !== undefined) return out.utf8(written);
  const isText = format === "text" && printableText(bytes) !== undefined;
  if (!isText && format !== "hex") return out.base64(bytes, 0, bytes.length);
  // It stays on one line, as the string that it stands for would.
  out.ascii(isText ? '{"text"' : '{"hex"');
  out.colon();
  if (isText) out.string(bytes, 0, bytes.length, "json");
  else out.hex(bytes);
  out.ascii("}");
}
