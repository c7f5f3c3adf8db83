/** A longer line goes on in the next row, so that no row is heavy to send or draw. */
export const ROW_CHARS = 200;
const ROWS_PER_MARK = 256;

export interface TextMatch {
  row: number;
  offset: number;
  /** Which match this is, from 1, and how many there are. */
  ordinal: number;
  total: number;
}

/** A text too large for the page, which is read by rows and searched where it lies. */
export interface PagedText {
  readonly rowCount: number;
  rows(from: number, count: number): string[];
  /** Where a row starts in the text. */
  offsetOf(row: number): number;
  /** The nearest match after or before an offset, whatever its case. It wraps around. */
  find(query: string, from: number, backwards: boolean): TextMatch | undefined;
}

/** Matches a user's words literally, whatever their case. */
export function literalPattern(query: string, flags = ""): RegExp {
  return new RegExp(query.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), `i${flags}`);
}

export function pageText(text: string): PagedText {
  // The line break found last is kept, or one huge line would be searched again for each row.
  let lineStart = 0;
  let lineEnd = -1;

  function nextRow(start: number): number {
    if (start < lineStart || start > lineEnd) {
      const found = text.indexOf("\n", start);
      [lineStart, lineEnd] = [start, found === -1 ? text.length : found];
    }
    if (lineEnd - start <= ROW_CHARS) return lineEnd + 1;
    const splitsPair = (text.codePointAt(start + ROW_CHARS - 1) ?? 0) > 0xffff;
    return start + ROW_CHARS - (splitsPair ? 1 : 0);
  }

  const marks: number[] = [];
  let rowCount = 0;
  for (let at = 0; at <= text.length; at = nextRow(at)) {
    if (rowCount++ % ROWS_PER_MARK === 0) marks.push(at);
  }

  function rowOf(offset: number): number {
    const mark = marks.findLastIndex((start) => start <= offset);
    let row = mark * ROWS_PER_MARK;
    for (let at = nextRow(marks[mark] ?? 0); at <= offset; at = nextRow(at)) row++;
    return row;
  }

  function offsetOf(row: number): number {
    let at = marks[Math.floor(row / ROWS_PER_MARK)] ?? text.length + 1;
    for (let left = row % ROWS_PER_MARK; left > 0 && at <= text.length; left--) at = nextRow(at);
    return at;
  }

  return {
    rowCount,
    offsetOf,
    rows(from, count) {
      const rows: string[] = [];
      for (let at = offsetOf(from); rows.length < count && at <= text.length;) {
        const next = nextRow(at);
        rows.push(text.slice(at, text[next - 1] === "\n" ? next - 1 : next));
        at = next;
      }
      return rows;
    },
    find(query, from, backwards) {
      let total = 0;
      let best: [offset: number, ordinal: number] | undefined;
      let wrapped: typeof best;
      const pattern = literalPattern(query, "g");
      while (query && pattern.test(text)) {
        const offset = pattern.lastIndex - query.length;
        total++;
        if (backwards || !wrapped) wrapped = [offset, total];
        if (backwards ? offset < from : !best && offset > from) best = [offset, total];
      }
      const [offset, ordinal = 0] = best ?? wrapped ?? [];
      return offset === undefined ? undefined : { row: rowOf(offset), offset, ordinal, total };
    },
  };
}
