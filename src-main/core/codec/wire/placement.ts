import type { ByteSink } from "./byte-sink.ts";
import type { Cursor } from "./cursor.ts";

/** The offsets of a message's records by field number, as far as they can be read. */
export function recordsByNumber(cursor: Cursor, start: number, end: number): Map<number, number[]> {
  const fields = new Map<number, number[]>();
  for (let at = start; at < end && cursor.record(at, end); at = cursor.next) {
    const offsets = fields.get(cursor.number);
    if (offsets) offsets.push(at);
    else fields.set(cursor.number, [at]);
  }
  return fields;
}

/** Puts records, which are written field by field, back in the order that the original had. */
export class Placement {
  private readonly sink: ByteSink;
  private readonly starts: number[] = [];
  private readonly ranks: number[] = [];
  private inOrder = true;

  constructor(sink: ByteSink) {
    this.sink = sink;
  }

  /** Ranks what is written next. With no rank it stays behind what was written before it. */
  next(rank: number | undefined): void {
    if (rank === undefined) return;
    if (rank < (this.ranks.at(-1) ?? 0)) this.inOrder = false;
    this.starts.push(this.sink.length);
    this.ranks.push(rank);
  }

  finish(): void {
    if (this.inOrder) return;
    const { sink, starts, ranks } = this;
    const base = starts[0] ?? 0;
    const written = Buffer.from(sink.view(base));
    const order = Array.from(ranks.keys()).sort((a, b) => (ranks[a] ?? 0) - (ranks[b] ?? 0));
    starts.push(sink.length);
    sink.length = base;
    for (const index of order) {
      sink.copy(written, (starts[index] ?? 0) - base, (starts[index + 1] ?? 0) - base);
    }
  }
}
