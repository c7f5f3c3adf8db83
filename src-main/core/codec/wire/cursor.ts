import { WirecallError } from "../../errors.ts";
import { MAX_NESTING } from "../../limits.ts";
import { plural } from "../../text.ts";

// The wire types of https://protobuf.dev/programming-guides/encoding/
export const VARINT = 0;
export const I64 = 1;
export const LEN = 2;
export const GROUP = 3;
export const END_GROUP = 4;
export const I32 = 5;

export const MAX_FIELD_NUMBER = 536_870_911;

/** Where bytes stop making sense. `reason` is a clause, such as "field 3 is cut short". */
export interface Fault {
  offset: number;
  reason: string;
}

export class WireError extends WirecallError {
  readonly fault: Fault;

  constructor(fault: Fault, code: "reply" | "limit" = "reply") {
    super(code, `The message cannot be read at byte ${fault.offset}: ${fault.reason}.`, {
      detail: { offset: fault.offset },
    });
    this.fault = fault;
  }
}

export function tooDeep(offset: number): WireError {
  const reason = `it nests deeper than the limit of ${MAX_NESTING} levels`;
  return new WireError({ offset, reason }, "limit");
}

// Worded late, since guessing what bytes hold fails far more often than anyone asks why.
const PROBLEMS = {
  tag: () => "a field's tag is cut short or too long",
  zero: () => "a field has the number 0",
  wire: (at: Cursor) => `field ${at.number} has wire type ${at.wire}, which does not exist`,
  varint: (at: Cursor) => `the varint of field ${at.number} is cut short or too long`,
  cut: (at: Cursor) =>
    `field ${at.number} needs ${plural(at.wanted, "byte")} and has ${at.end - at.start}`,
  open: (at: Cursor) => `group ${at.number} is never closed`,
  close: (at: Cursor) => `group ${at.number} is closed but was not opened`,
  deep: () => `groups nest deeper than the limit of ${MAX_NESTING} levels`,
};

/** Reads one record at a time into its own fields, so that a scan allocates nothing. */
export class Cursor {
  bytes: Uint8Array;
  number = 0;
  wire = 0;
  /** The record's value lies from `start` to `end`: no tag, length or closing tag. */
  start = 0;
  end = 0;
  /** Just past what was read last. */
  next = 0;
  /** The last number read, as two unsigned halves. */
  low = 0;
  high = 0;
  /** The length that a cut record asked for. */
  wanted = 0;
  problem: keyof typeof PROBLEMS = "tag";
  private problemAt = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** Reads the record at `at`, which must end by `limit`. On false, `fault()` says why. */
  record(at: number, limit: number): boolean {
    const { bytes } = this;
    let start = at + 1;
    let tag = bytes[at] ?? 0;
    if (tag >= 0x80) tag = (tag & 0x7f) | ((bytes[start++] ?? 0) << 7);
    const small = bytes[start++] ?? 0x80;
    const wire = tag & 7;
    const end = wire === LEN ? start + small : start;
    // Most records have a short tag, then one byte of value or of length.
    const isSimple = tag >= 8 && tag < 0x4000 && small < 0x80 && (wire === VARINT || wire === LEN);
    if (!isSimple || end > limit) return this.anyRecord(at, limit);
    this.number = tag >> 3;
    this.wire = wire;
    this.start = wire === LEN ? start : start - 1;
    this.end = this.next = end;
    this.low = small;
    this.high = 0;
    return true;
  }

  /** Reads a bare number of the given wire type into `low` and `high`. */
  value(wire: number, at: number, limit: number): boolean {
    if (wire === VARINT) return this.varint(at, limit);
    this.next = at + (wire === I64 ? 8 : 4);
    if (this.next > limit) return false;
    this.low = this.word(at);
    this.high = wire === I64 ? this.word(at + 4) : 0;
    return true;
  }

  fault(): Fault {
    return { offset: this.problemAt, reason: PROBLEMS[this.problem](this) };
  }

  private anyRecord(at: number, limit: number): boolean {
    if (!this.head(at, limit)) return false;
    if (this.wire === GROUP) return this.group(at, limit);
    return this.wire !== END_GROUP || this.fail("close", at);
  }

  private varint(at: number, limit: number): boolean {
    const first = this.bytes[at] ?? 0;
    if (first >= 0x80 || at >= limit) return this.longVarint(at, limit);
    this.low = first;
    this.high = 0;
    this.next = at + 1;
    return true;
  }

  private longVarint(at: number, limit: number): boolean {
    const { bytes } = this;
    let low = 0;
    let high = 0;
    for (let shift = 0; shift < 70 && at < limit; shift += 7) {
      const byte = bytes[at++] ?? 0;
      const bits = byte & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift >= 28) high |= shift === 28 ? bits >> 4 : bits << (shift - 32);
      if (byte < 0x80) {
        this.low = low >>> 0;
        this.high = high >>> 0;
        this.next = at;
        return true;
      }
    }
    return false;
  }

  private word(at: number): number {
    const { bytes } = this;
    const low = (bytes[at] ?? 0) | ((bytes[at + 1] ?? 0) << 8);
    return (low | ((bytes[at + 2] ?? 0) << 16) | ((bytes[at + 3] ?? 0) << 24)) >>> 0;
  }

  /** A tag and its value, but not what a group holds. */
  private head(at: number, limit: number): boolean {
    let tag = this.bytes[at] ?? 0;
    let start = at + 1;
    if (tag >= 0x80) {
      if (!this.varint(at, limit) || this.high !== 0) return this.fail("tag", at);
      tag = this.low;
      start = this.next;
    }
    const wire = (this.wire = tag & 7);
    this.number = tag >>> 3;
    this.start = this.next = start;
    if (tag < 8) return this.fail("zero", at);
    if (wire === VARINT || wire === LEN) {
      if (!this.varint(start, limit)) return this.fail("varint", at);
      if (wire === LEN) {
        this.start = this.next;
        if (this.high !== 0 || this.low > limit - this.start) {
          return this.cut(at, limit, this.high * 2 ** 32 + this.low);
        }
        this.next += this.low | 0;
      }
    } else if (wire === I64 || wire === I32) {
      if (!this.value(wire, start, limit)) return this.cut(at, limit, wire === I64 ? 8 : 4);
    } else if (wire > I32) {
      return this.fail("wire", at);
    }
    this.end = this.next;
    return true;
  }

  private group(at: number, limit: number): boolean {
    const { number, start } = this;
    const open = [number];
    for (let position = start; position < limit; position = this.next) {
      if (!this.head(position, limit)) return false;
      if (this.wire === GROUP && open.push(this.number) > MAX_NESTING) {
        return this.fail("deep", position);
      }
      if (this.wire !== END_GROUP) continue;
      if (open.pop() !== this.number) return this.fail("close", position);
      if (open.length > 0) continue;
      this.wire = GROUP;
      this.start = start;
      this.end = position;
      return true;
    }
    this.number = number;
    return this.fail("open", at);
  }

  private cut(at: number, limit: number, wanted: number): false {
    this.wanted = wanted;
    this.end = limit;
    return this.fail("cut", at);
  }

  private fail(problem: keyof typeof PROBLEMS, at: number): false {
    this.problem = problem;
    this.problemAt = at;
    return false;
  }
}

const NO_BYTES = new Uint8Array();
const checker = new Cursor(NO_BYTES);

/** Where a message stops being whole records. It looks inside none, and allocates nothing. */
export function firstFault(message: Uint8Array): Fault | undefined {
  const { length } = message;
  let at = 0;
  checker.bytes = message;
  while (at < length && checker.record(at, length)) at = checker.next;
  checker.bytes = NO_BYTES;
  return at < length ? checker.fault() : undefined;
}
