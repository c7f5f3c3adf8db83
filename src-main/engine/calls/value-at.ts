import { visit } from "jsonc-parser";
import type { Span } from "../../core/codec/body/syntax/tree.ts";

export type Path = (string | number)[];

export interface FoundValue extends Span {
  path: Path;
}

const FOUND = new Error("The value is found.");

/** The start of the line with this offset, or of the nearest line above that is no comment. */
function lineStartOf(text: string, offset: number): number {
  for (let end = offset; ;) {
    const start = end <= 0 ? 0 : text.lastIndexOf("\n", end - 1) + 1;
    if (start === 0 || !/^ *\/\//.test(text.slice(start, start + 256))) return start;
    end = start - 1;
  }
}

/**
 * The value on a line of indented JSON, which may have comments: the one that begins there, or the
 * list or object that ends there. It builds no tree, so the text may be large.
 */
export function valueAt(text: string, offset: number): FoundValue | undefined {
  const from = lineStartOf(text, offset);
  const open: { start: number; path?: Path }[] = [];
  let found: FoundValue | undefined;
  /** How many containers enclose the value, once it has begun. */
  let depth: number | undefined;

  function finish(value: FoundValue): never {
    found = value;
    throw FOUND;
  }

  function begin(
    start: number,
    _length: number,
    _line: number,
    _column: number,
    pathOf: () => Path,
  ): void {
    if (start >= from) depth ??= open.length;
    open.push({ start, path: depth === undefined || depth === open.length ? pathOf() : undefined });
  }

  function end(at: number): void {
    const { start = 0, path = [] } = open.pop() ?? {};
    if (at >= from && (depth ?? open.length) === open.length) finish({ start, end: at + 1, path });
  }

  try {
    visit(text, {
      ...{ onObjectBegin: begin, onArrayBegin: begin, onObjectEnd: end, onArrayEnd: end },
      onLiteralValue(_value, start, length, _line, _column, pathOf) {
        if (start >= from && depth === undefined)
          finish({ start, end: start + length, path: pathOf() });
      },
    });
  } catch (error) {
    if (error !== FOUND) throw error;
  }
  return found;
}
