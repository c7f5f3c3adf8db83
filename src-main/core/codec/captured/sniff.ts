// What bytes are, when they come with no word about it.
import { detectEncoding } from "../../text.ts";
import { type ByteText, guessByteText, readBase64, readHex } from "../wire/byte-text.ts";
import { COMPRESSED, END_OF_STREAM, frameAt, HEADER_BYTES, TRAILERS } from "./frames.ts";

const SAMPLE_BYTES = 4096;

/** The first few lines of a file, as far as it is text. */
export function startOfText(bytes: Uint8Array): string {
  const text = new TextDecoder(detectEncoding(bytes)).decode(bytes.subarray(0, SAMPLE_BYTES));
  return bytes.length > SAMPLE_BYTES ? text.replace(/\n[^\n]{0,200}$/, "") : text;
}

/** Whether a file holds hex or base64, and not the bytes themselves. */
export function textKindOf(bytes: Uint8Array): ByteText | undefined {
  const text = startOfText(bytes)
    .trimEnd()
    .replace(/^["']|["']$/g, "");
  // A message whose first field is a string starts with a line break.
  if (!/^ *\S/.test(text) && !/\n$/.test(startOfText(bytes))) return undefined;
  const kind = guessByteText(text);
  const reading = kind === "hex" ? readHex(text) : readBase64(text);
  const readsToEnd = (reading.fault?.index ?? Infinity) >= text.length - 1;
  // Base64 has no spaces within a line, whereas a message that is all text often does.
  return readsToEnd && reading.bytes.length > 0 && (kind === "hex" || !/\S +\S/.test(text))
    ? kind
    : undefined;
}

/** The content type of bytes that came with none: frames, if they are, else a plain message. */
export function guessContentType(bytes: Uint8Array): string | undefined {
  const head = Buffer.from(bytes.subarray(0, 64)).toString("latin1");
  // A frame's first two bytes are nearly always 0, 1 or 0x80, and then 0.
  if (/^(AA|AQ|gA|gQ)[A-D][\w+/=]{5,}[\w+/=\s]*$/.test(head)) return "application/grpc-web-text";
  // No message starts with a tag below 8, nor with 0x80 0x00, since no field has the number 0.
  const [first = 8, second] = bytes;
  const isFramed = first <= 3 || ((first & ~COMPRESSED) === TRAILERS && second === 0);
  if (!isFramed || bytes.length < HEADER_BYTES) return undefined;
  const codec = bytes[HEADER_BYTES] === 0x7b && first === 0 ? "json" : "proto";
  for (let offset = 0; offset < bytes.length; offset = frameAt(bytes, offset, "grpc").end) {
    const flags = (bytes[offset] ?? 0) & ~COMPRESSED;
    if (flags === TRAILERS) return `application/grpc-web+${codec}`;
    if (flags === END_OF_STREAM) return `application/connect+${codec}`;
  }
  return `application/grpc+${codec}`;
}
