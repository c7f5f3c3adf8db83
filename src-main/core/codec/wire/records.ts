import { type Cursor, WireError } from "./cursor.ts";

const INITIAL = 1024;
const FEW = 24;
/** Lists with a larger tag are rare, and are never thinned. */
const COUNTED_TAGS = 8192;

/**
 * A stack of the records of the messages being read, innermost last: a tag and an offset each.
 * The wire allows any order and any repeats, so a message is listed and sorted before it is used.
 */
export class Records {
  size = 0;
  /** A preview cannot show more records of one field, so a scan keeps only these and the last. */
  most = Infinity;
  /** Whether a scan has left any out. */
  thinned = false;
  private tags = new Uint32Array(INITIAL);
  private offsets = new Uint32Array(INITIAL);

  number(index: number): number {
    return (this.tags[index] ?? 0) >>> 3;
  }

  wire(index: number): number {
    return (this.tags[index] ?? 0) & 7;
  }

  offset(index: number): number {
    return this.offsets[index] ?? 0;
  }

  /** Points the cursor at a record. */
  load(cursor: Cursor, index: number): void {
    cursor.record(this.offset(index), cursor.bytes.length);
  }

  /** Pushes the records between two offsets. */
  scan(cursor: Cursor, start: number, end: number): void {
    if (end - start > COUNTED_TAGS * 8 + this.most * 2) return this.sample(cursor, start, end);
    for (let at = start; at < end; at = cursor.next) {
      if (!cursor.record(at, end)) throw new WireError(cursor.fault());
      this.push((cursor.number << 3) | cursor.wire, at);
    }
  }

  /** Pushes a record again, to gather some of a message's records above it. */
  copy(index: number): void {
    this.push(this.tags[index] ?? 0, this.offset(index));
  }

  /** Lets a record stand for another. */
  replace(index: number, number: number, wire: number, offset: number): void {
    this.tags[index] = (number << 3) | wire;
    this.offsets[index] = offset;
  }

  /** Moves the records whose wire type passes before the others, and returns where they end. */
  partition(first: number, last: number, passes: (wire: number) => boolean): number {
    const top = this.size;
    for (let index = first; index < last; index++) if (passes(this.wire(index))) this.copy(index);
    const count = this.size - top;
    for (let index = first; index < last; index++) if (!passes(this.wire(index))) this.copy(index);
    this.tags.copyWithin(first, top, this.size);
    this.offsets.copyWithin(first, top, this.size);
    this.size = top;
    return first + count;
  }

  /** Orders the records from `base` up by field number, and keeps each field's own order. */
  sort(base: number): void {
    let index = base + 1;
    while (index < this.size && this.number(index - 1) <= this.number(index)) index++;
    if (index >= this.size) return;
    if (this.size - base > FEW) return this.sortMany(base);
    const { tags, offsets } = this;
    for (; index < this.size; index++) {
      const tag = tags[index] ?? 0;
      const offset = this.offset(index);
      let to = index;
      for (; to > base && this.number(to - 1) > tag >>> 3; to--) {
        tags[to] = tags[to - 1] ?? 0;
        offsets[to] = this.offset(to - 1);
      }
      tags[to] = tag;
      offsets[to] = offset;
    }
  }

  /** The index past the last record of the field that starts at `first`. */
  fieldEnd(first: number, top: number): number {
    const number = this.number(first);
    let index = first + 1;
    while (index < top && this.number(index) === number) index++;
    return index;
  }

  /** Empties the stack, and lets go of what a huge message made it take. */
  reset(): void {
    this.size = 0;
    this.thinned = false;
    if (this.tags.length <= INITIAL * 64) return;
    this.tags = new Uint32Array(INITIAL);
    this.offsets = new Uint32Array(INITIAL);
  }

  private sample(cursor: Cursor, start: number, end: number): void {
    const counts = new Uint32Array(COUNTED_TAGS);
    const lasts = new Uint32Array(COUNTED_TAGS);
    for (let at = start; at < end; at = cursor.next) {
      if (!cursor.record(at, end)) throw new WireError(cursor.fault());
      const tag = cursor.number * 8 + cursor.wire;
      const count = counts[tag] ?? 0;
      if (count > this.most) {
        lasts[tag] = at;
        continue;
      }
      if (tag < COUNTED_TAGS) counts[tag] = count + 1;
      this.push(tag, at);
    }
    for (const at of lasts.filter((offset) => offset > 0).sort()) {
      cursor.record(at, end);
      this.push(cursor.number * 8 + cursor.wire, at);
      this.thinned = true;
    }
  }

  private push(tag: number, offset: number): void {
    if (this.size === this.tags.length) {
      const { tags, offsets } = this;
      this.tags = new Uint32Array(this.size * 2);
      this.offsets = new Uint32Array(this.size * 2);
      this.tags.set(tags);
      this.offsets.set(offsets);
    }
    this.tags[this.size] = tag;
    this.offsets[this.size++] = offset;
  }

  /** A radix sort, which stays linear however the fields are mixed. */
  private sortMany(base: number): void {
    let bits = 0;
    for (let index = base; index < this.size; index++) bits |= this.number(index);
    for (let shift = 3; bits > 0; shift += 8, bits >>>= 8) {
      const tags = this.tags.slice(base, this.size);
      const offsets = this.offsets.slice(base, this.size);
      const places = new Uint32Array(257);
      for (let index = 0; index < tags.length; index++) {
        const after = (((tags[index] ?? 0) >>> shift) & 0xff) + 1;
        places[after] = (places[after] ?? 0) + 1;
      }
      for (let digit = 1; digit < 256; digit++) {
        places[digit] = (places[digit] ?? 0) + (places[digit - 1] ?? 0);
      }
      for (let index = 0; index < tags.length; index++) {
        const tag = tags[index] ?? 0;
        const digit = (tag >>> shift) & 0xff;
        const place = places[digit] ?? 0;
        places[digit] = place + 1;
        this.tags[base + place] = tag;
        this.offsets[base + place] = offsets[index] ?? 0;
      }
    }
  }
}
