import { MAX_NESTING } from "../../limits.ts";
import type { Cursor } from "./cursor.ts";

export type Content = "message" | "string" | "bytes";

/** The length of the well-formed UTF-8 sequence at `at`, whose first byte is not ASCII; or 0. */
export function sequenceLength(bytes: Uint8Array, at: number, end: number): number {
  const first = bytes[at] ?? 0;
  const length = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  if (first < 0xc2 || first > 0xf4 || at + length > end) return 0;
  // The second byte's range rules out overlong forms, surrogates and code points past U+10FFFF.
  const least = first === 0xe0 ? 0xa0 : first === 0xf0 ? 0x90 : 0x80;
  const most = first === 0xed ? 0x9f : first === 0xf4 ? 0x8f : 0xbf;
  const second = bytes[at + 1] ?? 0;
  if (second < least || second > most) return 0;
  for (let index = 2; index < length; index++) {
    if (((bytes[at + index] ?? 0) & 0xc0) !== 0x80) return 0;
  }
  return length;
}

/** Whether the bytes are UTF-8 with no control character but tab and line ends. */
export function isText(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at] ?? 0;
    if (byte >= 0x80) {
      const length = sequenceLength(bytes, at, end);
      if (length === 0) return false;
      at += length - 1;
    } else if (byte < 0x20 ? byte !== 9 && byte !== 10 && byte !== 13 : byte === 0x7f) {
      return false;
    }
  }
  return true;
}

/** Whether the bytes are whole records. It does not look inside them, and it moves the cursor. */
export function isMessage(cursor: Cursor, start: number, end: number): boolean {
  for (let at = start; at < end; at = cursor.next) if (!cursor.record(at, end)) return false;
  return true;
}

/**
 * What a length-delimited value of a message at `depth` most likely holds. Much short text also
 * parses as a message, so text wins, unless it opens with 0x0a: the tag of field 1 is a newline.
 */
export function guessContent(cursor: Cursor, start: number, end: number, depth: number): Content {
  const mayNest = depth < MAX_NESTING;
  const opensWithTag = start < end && cursor.bytes[start] === 0x0a;
  if (opensWithTag && mayNest && isMessage(cursor, start, end)) return "message";
  if (isText(cursor.bytes, start, end)) return "string";
  return !opensWithTag && mayNest && isMessage(cursor, start, end) ? "message" : "bytes";
}

/** Whether text is how JSON by field number writes an integer that a double would round. */
export function isLongInteger(text: string): boolean {
  if (!/^-?[1-9]\d{15,19}$/.test(text)) return false;
  const value = BigInt(text);
  return !Number.isSafeInteger(Number(value)) && value >= -(2n ** 63n) && value < 2n ** 64n;
}
