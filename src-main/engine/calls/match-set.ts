const BLOCK = 4096;

interface Block {
  /** Matches in all earlier blocks. */
  before: number;
  bits: Uint8Array;
}

/** The indexes that a filter matched, at one bit a message. They are added in rising order. */
export interface MatchSet {
  readonly size: number;
  add(index: number): void;
  /** The matches from position `from` on, in order. */
  slice(from: number, count: number): number[];
  /** How many matches lie before an index. */
  rank(index: number): number;
}

export function createMatchSet(): MatchSet {
  const blocks: Block[] = [];
  let size = 0;
  const has = ({ bits }: Block, bit: number): boolean =>
    ((bits[bit >> 3] as number) & (1 << (bit & 7))) !== 0;

  return {
    get size() {
      return size;
    },
    add(index) {
      while (blocks.length * BLOCK <= index) {
        blocks.push({ before: size, bits: new Uint8Array(BLOCK / 8) });
      }
      const { bits } = blocks.at(-1) as Block;
      const bit = index % BLOCK;
      bits[bit >> 3] = (bits[bit >> 3] as number) | (1 << (bit & 7));
      size++;
    },
    slice(from, count) {
      const found: number[] = [];
      for (const [at, block] of blocks.entries()) {
        if (found.length >= count) break;
        const after = blocks[at + 1]?.before ?? size;
        if (after <= from || after === block.before) continue;
        for (let bit = 0, position = block.before; bit < BLOCK && found.length < count; bit++) {
          if (has(block, bit) && position++ >= from) found.push(at * BLOCK + bit);
        }
      }
      return found;
    },
    rank(index) {
      const block = blocks[Math.floor(index / BLOCK)];
      if (!block) return size;
      let rank = block.before;
      for (let bit = 0; bit < index % BLOCK; bit++) if (has(block, bit)) rank++;
      return rank;
    },
  };
}

/** Gives the index at each position in turn: of the matches, or of the log if there are none. */
export function walker(matches: MatchSet | undefined): (position: number) => number {
  let [from, indexes]: [number, number[]] = [0, []];
  return (position) => {
    if (!matches) return position;
    if (position >= from + indexes.length)
      [from, indexes] = [position, matches.slice(position, BLOCK)];
    return indexes[position - from] as number;
  };
}
