/** Bytes that are not a protobuf message. `truncated` tells a cut-off field from nonsense. */
export class MalformedError extends Error {
  readonly offset: number;
  readonly truncated: boolean;

  constructor(offset: number, truncated: boolean) {
    super(`${truncated ? "a field is cut off" : "the bytes are not protobuf"} at byte ${offset}`);
    this.offset = offset;
    this.truncated = truncated;
  }
}

/** Steps through a message's fields in place, copying and decoding nothing until asked. */
export class Cursor {
  field = 0;
  wireType = 0;
  /** The field's value, if it is a varint. Exact up to 53 bits. */
  value = 0;
  /** Where the field's tag begins. */
  offset = 0;
  private start = 0;
  private position: number;
  private readonly source: Buffer;
  private readonly begin: number;
  private readonly end: number;

  constructor(source: Buffer, begin = 0, end: number = source.length) {
    this.source = source;
    this.begin = begin;
    this.position = begin;
    this.end = end;
  }

  next(): boolean {
    if (this.position >= this.end) return false;
    this.offset = this.position;
    const tag = this.varint();
    this.field = tag >>> 3;
    this.wireType = tag & 7;
    if (this.field === 0 || this.wireType === 4) throw new MalformedError(this.offset, false);
    this.skipValue(this.wireType);
    for (let depth = this.wireType === 3 ? 1 : 0; depth > 0;) {
      const wireType = this.varint() & 7;
      depth += wireType === 3 ? 1 : wireType === 4 ? -1 : 0;
      this.skipValue(wireType);
    }
    return true;
  }

  /** A fresh cursor over the same message, stopped at the first field of that number. */
  seek(field: number): Cursor | undefined {
    const cursor = new Cursor(this.source, this.begin, this.end);
    while (cursor.next()) if (cursor.field === field) return cursor;
    return undefined;
  }

  text(): string {
    return this.source.toString("utf8", this.start, this.position);
  }

  bytes(): Buffer {
    return this.source.subarray(this.start, this.position);
  }

  /** The field with its tag. */
  whole(): Buffer {
    return this.source.subarray(this.offset, this.position);
  }

  message(): Cursor {
    return new Cursor(this.source, this.start, this.position);
  }

  /** The field's varints, packed or not. */
  numbers(): number[] {
    if (this.wireType === 0) return [this.value];
    const numbers: number[] = [];
    const packed = this.message();
    while (packed.position < packed.end) numbers.push(packed.varint());
    return numbers;
  }

  private skipValue(wireType: number): void {
    if (wireType > 5) throw new MalformedError(this.offset, false);
    this.value = wireType === 0 ? this.varint() : 0;
    const size = wireType === 2 ? this.varint() : wireType === 1 ? 8 : wireType === 5 ? 4 : 0;
    this.start = this.position;
    this.position += size;
    if (this.position > this.end) throw new MalformedError(this.offset, true);
  }

  private varint(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 70; scale *= 128) {
      if (this.position >= this.end) throw new MalformedError(this.offset, true);
      const byte = this.source[this.position++] ?? 0;
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw new MalformedError(this.offset, false);
  }
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
