const FIRST_SIZE = 16 * 1024;
const SHORT_STRING = 42;

/**
 * Writes the wire format into one growing buffer. The library's writer allocates for every value,
 * which is most of the cost of a small request.
 */
export class Writer {
  size = 0;
  private buffer: Buffer = Buffer.allocUnsafeSlow(FIRST_SIZE);

  private reserve(count: number): void {
    if (this.size + count <= this.buffer.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(this.buffer.length * 2, this.size + count));
    this.buffer.copy(larger, 0, 0, this.size);
    this.buffer = larger;
  }

  /** A copy of what was written. The writer starts anew. */
  take(): Uint8Array {
    const bytes = Buffer.allocUnsafe(this.size);
    this.buffer.copy(bytes, 0, 0, this.size);
    this.size = 0;
    if (this.buffer.length > 64 * FIRST_SIZE) this.buffer = Buffer.allocUnsafeSlow(FIRST_SIZE);
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Whether all bytes from an offset on are zero, as those of every default value are. */
  isZeroFrom(offset: number): boolean {
    for (let at = offset; at < this.size; at++) if (this.buffer[at] !== 0) return false;
    return true;
  }

  tag(number: number, wire: number): void {
    this.varint(number * 8 + wire);
  }

  /** A negative number takes ten bytes, as its two's complement. */
  varint(value: number | bigint): void {
    this.reserve(10);
    const { buffer } = this;
    if (typeof value === "number" && value >= 0) {
      for (; value > 127; value = Math.floor(value / 128))
        buffer[this.size++] = (value & 127) | 128;
      buffer[this.size++] = value;
      return;
    }
    const wide = BigInt.asUintN(64, BigInt(value));
    const high = Number(wide >> 28n);
    const low = Number(wide & 0xfffffffn);
    if (high === 0) return this.varint(low);
    for (let shift = 0; shift < 28; shift += 7) buffer[this.size++] = (low >> shift) | 128;
    this.varint(high);
  }

  zigzag(value: number | bigint): void {
    const wide = BigInt(value);
    this.varint((wide << 1n) ^ (wide >> 63n));
  }

  fixed32(value: number | bigint): void {
    this.reserve(4);
    this.size = this.buffer.writeUInt32LE(Number(value) >>> 0, this.size);
  }

  fixed64(value: number | bigint): void {
    this.reserve(8);
    this.size = this.buffer.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)), this.size);
  }

  float(value: number): void {
    this.reserve(4);
    this.size = this.buffer.writeFloatLE(value, this.size);
  }

  double(value: number): void {
    this.reserve(8);
    this.size = this.buffer.writeDoubleLE(value, this.size);
  }

  bytes(value: Uint8Array): void {
    this.varint(value.length);
    this.raw(value);
  }

  raw(value: Uint8Array): void {
    this.reserve(value.length);
    this.buffer.set(value, this.size);
    this.size += value.length;
  }

  /** False, with nothing written, for text that has no UTF-8 form. */
  string(text: string): boolean {
    if (text.length <= SHORT_STRING && this.ascii(text)) return true;
    if (/\p{Surrogate}/u.test(text)) return false;
    const length = Buffer.byteLength(text);
    this.varint(length);
    this.reserve(length);
    this.size += this.buffer.write(text, this.size);
    return true;
  }

  private ascii(text: string): boolean {
    this.reserve(text.length + 1);
    const { buffer } = this;
    let at = this.size;
    buffer[at++] = text.length;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code > 127) return false;
      buffer[at++] = code;
    }
    this.size = at;
    return true;
  }

  /** Starts a value whose length goes before it. `end` takes the result. */
  begin(): number {
    this.reserve(1);
    return ++this.size;
  }

  end(start: number): void {
    const length = this.size - start;
    let extra = 0;
    for (let rest = length; rest > 127; rest = Math.floor(rest / 128)) extra++;
    this.reserve(extra + 10);
    if (extra > 0) this.buffer.copyWithin(start + extra, start, this.size);
    this.size = start - 1;
    this.varint(length);
    this.size += length;
  }
}
