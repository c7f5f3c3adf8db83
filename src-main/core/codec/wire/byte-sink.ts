const INITIAL = 64;

/** A growing buffer of wire bytes, in which a length can be put before what was written. */
export class ByteSink {
  length = 0;
  private buffer = Buffer.allocUnsafe(INITIAL);

  /** A view that the next write may spoil. */
  view(start = 0, end: number = this.length): Buffer {
    return this.buffer.subarray(start, end);
  }

  copy(bytes: Uint8Array, start = 0, end: number = bytes.length): void {
    const buffer = this.reserve(end - start);
    // A view costs more than copying a few bytes one by one.
    if (end - start > 32) buffer.set(bytes.subarray(start, end), this.length);
    else for (let at = start, to = this.length; at < end;) buffer[to++] = bytes[at++] ?? 0;
    this.length += end - start;
  }

  text(text: string): void {
    this.length += this.reserve(Buffer.byteLength(text)).write(text, this.length);
  }

  /** An unsigned 64-bit number, as two halves. */
  varint(low: number, high = 0): void {
    const buffer = this.reserve(10);
    while (high > 0 || low > 0x7f) {
      buffer[this.length++] = (low & 0x7f) | 0x80;
      low = ((low >>> 7) | (high << 25)) >>> 0;
      high >>>= 7;
    }
    buffer[this.length++] = low;
  }

  word(value: number): void {
    this.length = this.reserve(4).writeUInt32LE(value, this.length);
  }

  tag(number: number, wire: number): void {
    this.varint(number * 8 + wire);
  }

  /**
   * Puts their length before the bytes written since `start`. A `width` pads the varint, as some
   * encoders do, so that a length that did not change keeps its bytes.
   */
  prefixLength(start: number, width = 1): void {
    let size = this.length - start;
    while (size >= 2 ** (7 * width)) width++;
    const buffer = this.reserve(width);
    buffer.copyWithin(start + width, start, this.length);
    this.length += width;
    for (let index = 0; index < width; index++, size >>>= 7) {
      buffer[start + index] = (size & 0x7f) | (index < width - 1 ? 0x80 : 0);
    }
  }

  private reserve(count: number): Buffer {
    if (this.length + count > this.buffer.length) {
      const larger = Buffer.alloc(Math.max(this.length + count, this.buffer.length * 2));
      this.buffer.copy(larger, 0, 0, this.length);
      this.buffer = larger;
    }
    return this.buffer;
  }
}
