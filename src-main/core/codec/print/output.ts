import { constants } from "node:buffer";
import { WirecallError } from "../../errors.ts";
import { formatBytes } from "../../limits.ts";
import { sequenceLength } from "../wire/guess.ts";
import type { Integer } from "../wire/numbers.ts";

const INITIAL = 256 * 1024;
/** Long values are written a block at a time, so that a preview can stop inside one. */
const BLOCK = 3 * 1024;
const SHORT_ESCAPES: Record<number, string> = {
  0x09: "\\t",
  0x0a: "\\n",
  0x0d: "\\r",
  0x22: '\\"',
  0x5c: "\\\\",
};

/** Thrown to unwind a print that has written all that was asked for. */
export const ENOUGH: Error = new Error("The preview is complete.");

const unicodeEscape = (code: number): string => `\\u${code.toString(16).padStart(4, "0")}`;
const octalEscape = (byte: number): string => `\\${byte.toString(8).padStart(3, "0")}`;

/** Text built as UTF-8, since most of it is copied from the wire and joined strings cost more. */
export class Output {
  length = 0;
  private buffer = Buffer.allocUnsafeSlow(INITIAL);
  private enough = Infinity;
  /** The nearer of the buffer's end and `enough`, so that a write makes one comparison. */
  private room = INITIAL;
  private indented = false;
  private level = 0;

  begin(indented: boolean, enoughBytes: number): void {
    this.length = this.level = 0;
    this.indented = indented;
    this.enough = enoughBytes;
    this.room = Math.min(this.buffer.length, enoughBytes);
  }

  text(): string {
    return this.buffer.toString("utf8", 0, this.length);
  }

  release(): void {
    if (this.buffer.length > INITIAL * 4) this.buffer = Buffer.allocUnsafeSlow(INITIAL);
  }

  /** Returns a function that takes back all that is written from here on. */
  mark(): () => void {
    const { length, level } = this;
    return () => {
      this.length = length;
      this.level = level;
    };
  }

  byte(code: number): void {
    this.reserve(1)[this.length++] = code;
  }

  ascii(text: string): void {
    const buffer = this.reserve(text.length);
    let to = this.length;
    for (let index = 0; index < text.length; index++) buffer[to++] = text.charCodeAt(index);
    this.length = to;
  }

  raw(bytes: Uint8Array): void {
    const buffer = this.reserve(bytes.length);
    let to = this.length;
    for (let index = 0; index < bytes.length; index++) buffer[to++] = bytes[index] ?? 0;
    this.length = to;
  }

  integer(value: Integer): void {
    if (typeof value === "bigint") return this.ascii(value.toString());
    if (value < 0) this.byte(0x2d);
    const size = Math.abs(value);
    if (size < 1e9) return this.digits(size, 1);
    const rest = size % 1e9;
    this.digits((size - rest) / 1e9, 1);
    this.digits(rest, 9);
  }

  /** A whole number below 2^31, with leading zeros up to `width`. */
  digits(value: number, width: number): void {
    let count = 1;
    for (let bound = 10; bound <= value; bound *= 10) count++;
    count = Math.max(count, width);
    const buffer = this.reserve(count);
    for (let to = this.length + count - 1, rest = value | 0; to >= this.length; to--) {
      const tens = (rest / 10) | 0;
      buffer[to] = 0x30 + rest - tens * 10;
      rest = tens;
    }
    this.length += count;
  }

  /**
   * A quoted string with every control character escaped. A byte that is not UTF-8 is kept: in
   * JSON as the lone surrogate U+DC00 plus the byte, in text format in octal. False if any was.
   */
  string(bytes: Uint8Array, start: number, end: number, syntax: "json" | "text"): boolean {
    let valid = true;
    this.byte(0x22);
    for (let at = start; at < end;) {
      const stop = Math.min(end, at + BLOCK);
      const buffer = this.reserve(stop - at + 3);
      let to = this.length;
      let byte = 0;
      while (at < stop) {
        byte = bytes[at] ?? 0;
        if (byte < 0x7f) {
          if (byte < 0x20 || byte === 0x22 || byte === 0x5c) break;
          buffer[to++] = byte;
          at++;
          continue;
        }
        let length = sequenceLength(bytes, at, end);
        if (length === 0 || (byte === 0xc2 && (bytes[at + 1] ?? 0) < 0xa0)) break;
        while (length-- > 0) buffer[to++] = bytes[at++] ?? 0;
      }
      this.length = to;
      if (at >= stop) continue;
      const control = byte === 0xc2 && sequenceLength(bytes, at, end) === 2;
      const stray = byte >= 0x80 && !control;
      if (stray) valid = false;
      if (control) this.ascii(unicodeEscape(bytes[++at] ?? 0));
      else if (syntax === "text") this.ascii(SHORT_ESCAPES[byte] ?? octalEscape(byte));
      else this.ascii(SHORT_ESCAPES[byte] ?? unicodeEscape(stray ? 0xdc00 + byte : byte));
      at++;
    }
    this.byte(0x22);
    return valid;
  }

  base64(bytes: Uint8Array, start: number, end: number): void {
    this.encoded(bytes, start, end, "base64");
  }

  hex(bytes: Uint8Array): void {
    this.encoded(bytes, 0, bytes.length, "hex");
  }

  utf8(text: string): void {
    this.length += this.reserve(Buffer.byteLength(text)).write(text, this.length);
  }

  /** Opens an object or a list with "{" or "[". */
  open(bracket: "{" | "["): void {
    this.byte(bracket === "{" ? 0x7b : 0x5b);
    this.level++;
  }

  close(bracket: "}" | "]"): void {
    this.level--;
    if (!this.justOpened()) this.line();
    this.byte(bracket === "}" ? 0x7d : 0x5d);
  }

  /** Starts the next item of a JSON list or object. */
  item(): void {
    if (!this.justOpened()) this.byte(0x2c);
    this.line();
  }

  colon(): void {
    this.byte(0x3a);
    if (this.indented) this.byte(0x20);
  }

  /** Starts a member of a JSON object. The name must need no escapes. */
  key(name: string): void {
    this.item();
    this.ascii(`"${name}"`);
    this.colon();
  }

  /** Starts a field of the text format. */
  entry(): void {
    if (this.length === 0) return;
    if (this.indented) this.line();
    else if (!this.justOpened()) this.byte(0x20);
  }

  private encoded(bytes: Uint8Array, start: number, end: number, as: "base64" | "hex"): void {
    const view = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.byte(0x22);
    for (let at = start; at < end; at += BLOCK) {
      const text = view.toString(as, at, Math.min(end, at + BLOCK));
      this.length += this.reserve(text.length).write(text, this.length, "latin1");
    }
    this.byte(0x22);
  }

  private justOpened(): boolean {
    // No value ends in a bracket that opens, and these two differ in one bit.
    return ((this.buffer[this.length - 1] ?? 0) | 0x20) === 0x7b;
  }

  private line(): void {
    if (!this.indented) return;
    const buffer = this.reserve(1 + this.level * 2);
    let to = this.length;
    buffer[to++] = 0x0a;
    for (const end = to + this.level * 2; to < end;) buffer[to++] = 0x20;
    this.length = to;
  }

  private reserve(count: number): Buffer {
    if (this.length + count > this.room) this.grow(this.length + count);
    return this.buffer;
  }

  private grow(needed: number): void {
    if (this.length > this.enough) throw ENOUGH;
    if (needed <= this.buffer.length) return;
    const most = constants.MAX_STRING_LENGTH;
    if (needed > most) {
      const message = `As text, the message is over the limit of ${formatBytes(most)}.`;
      throw new WirecallError("limit", message, {
        fix: "Save its bytes, or ask the server for less.",
      });
    }
    const larger = Buffer.allocUnsafeSlow(Math.min(most, Math.max(needed, this.buffer.length * 2)));
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
    this.room = Math.min(larger.length, this.enough);
  }
}
