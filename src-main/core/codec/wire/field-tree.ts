// A message as rows, one for each record at any depth, in the order of the bytes. Only every
// few hundredth row's place is kept, so a tree of millions of rows takes next to no memory.
import type { DescMessage, Registry } from "@bufbuild/protobuf";
import { MAX_NESTING } from "../../limits.ts";
import { Cursor, GROUP, LEN } from "./cursor.ts";
import { type Content, guessContent, isMessage } from "./guess.ts";
import { accepts, fieldOf, type FieldPlan, type MessagePlan, planOf, typeNameIn } from "./plan.ts";
import { isCutMessage } from "./salvage.ts";

const ROWS_PER_MARK = 256;
/** Past this size a guess is remembered, since making it reads the whole value. */
const LARGE_VALUE = 16_384;

/** A message that is being walked. */
interface Level {
  parent: Level | undefined;
  /** Where its record starts, where its fields end, and where the next record starts. */
  offset: number;
  end: number;
  next: number;
  depth: number;
  plan: MessagePlan | undefined;
  entry: FieldPlan[] | undefined;
  /** For an Any, the type of its value. */
  packed: DescMessage | undefined;
}

export interface TreeRow {
  index: number;
  /** 0 for a field of the message itself. */
  depth: number;
  /** The record lies from `offset` to `next`, and its value from `start` to `end`. */
  offset: number;
  start: number;
  end: number;
  next: number;
  /** 0 for bytes that are no record. */
  number: number;
  wire: number;
  low: number;
  high: number;
  field: FieldPlan | undefined;
  content: Content | undefined;
  /** The type of the fields inside it, if it has any and they have one. */
  type: DescMessage | undefined;
  fault: string | undefined;
}

interface Position {
  at: number;
  level: Level;
}

export class FieldTree {
  /** The rows that are counted so far. */
  count = 0;
  readonly bytes: Uint8Array;
  private readonly cursor: Cursor;
  private readonly registry: Registry | undefined;
  private readonly marks: Position[] = [];
  private readonly guesses = new Map<number, Content>();
  private readonly frontier: Position;

  constructor(bytes: Uint8Array, type?: DescMessage, registry?: Registry) {
    this.bytes = bytes;
    this.cursor = new Cursor(bytes);
    this.registry = registry;
    const whole = { offset: -1, start: 0, end: bytes.length, next: bytes.length };
    this.frontier = { at: 0, level: this.open(undefined, { ...whole, type, field: undefined }) };
  }

  /** Counts up to so many more rows, and says whether that was all of them. */
  extend(rows: number): boolean {
    const { frontier } = this;
    for (const until = this.count + rows; this.count < until; this.count++) {
      if (frontier.at >= this.bytes.length) return true;
      if (this.count % ROWS_PER_MARK === 0) this.marks.push({ ...frontier });
      this.step(frontier, this.count);
    }
    return frontier.at >= this.bytes.length;
  }

  /** Whether every row that starts before an offset is counted. */
  covers(offset: number): boolean {
    return this.frontier.at >= Math.min(offset, this.bytes.length);
  }

  *rows(from: number): Generator<TreeRow, void> {
    const mark = this.marks[Math.floor(from / ROWS_PER_MARK)];
    if (mark === undefined) return;
    const position = { ...mark };
    for (let index = from - (from % ROWS_PER_MARK); index < this.count; index++) {
      const row = this.step(position, index);
      if (index >= from) yield row;
    }
  }

  /** The number of rows that start before an offset. */
  rowsBefore(offset: number): number {
    return this.seek(offset).index;
  }

  /** The starts of the records that hold a byte, the outermost first. */
  pathTo(offset: number): number[] {
    const [row] = this.rows(Math.max(this.rowsBefore(offset + 1) - 1, 0));
    if (row === undefined) return [];
    const path = offset < row.next ? [row.offset] : [];
    for (let { level } = this.seek(row.offset); level.parent; level = level.parent) {
      if (offset < level.next) path.unshift(level.offset);
    }
    return path;
  }

  rowAt(offset: number): TreeRow | undefined {
    const [row] = this.rows(this.rowsBefore(offset));
    return row?.offset === offset ? row : undefined;
  }

  private seek(offset: number): Position & { index: number } {
    let low = 0;
    for (let high = this.marks.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if ((this.marks[middle]?.at ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    const position = { ...(this.marks[low] ?? this.frontier), index: low * ROWS_PER_MARK };
    while (position.at < offset && position.index < this.count)
      this.step(position, position.index++);
    return position;
  }

  private open(
    parent: Level | undefined,
    row: Pick<TreeRow, "offset" | "start" | "end" | "next" | "type" | "field">,
  ): Level {
    const { offset, end, next, type, field } = row;
    const plan = type && planOf(type);
    const depth = parent ? parent.depth + 1 : 0;
    const packed = plan?.wellKnown === "Any" ? this.packedType(row.start, end) : undefined;
    return { parent, offset, end, next, depth, plan, entry: field?.entry, packed };
  }

  private packedType(start: number, end: number): DescMessage | undefined {
    const { cursor, bytes } = this;
    for (let at = start; at < end && cursor.record(at, end); at = cursor.next) {
      if (cursor.number !== 1 || cursor.wire !== LEN || cursor.end - cursor.start > 1024) continue;
      const url = new TextDecoder().decode(bytes.subarray(cursor.start, cursor.end));
      return this.registry?.getMessage(typeNameIn(url));
    }
    return undefined;
  }

  private contentOf({ start, end, wire, field, type, depth }: TreeRow): Content | undefined {
    if (wire !== LEN && wire !== GROUP) return undefined;
    if (depth + 1 >= MAX_NESTING) return "bytes";
    if (wire === GROUP || field?.message || field?.entry) return "message";
    if (type) return isMessage(this.cursor, start, end) ? "message" : "bytes";
    if (field) return undefined;
    const guess = this.guesses.get(start) ?? guessContent(this.cursor, start, end, depth + 1);
    if (end - start > LARGE_VALUE) this.guesses.set(start, guess);
    return guess;
  }

  /** Reads the row at a position, and moves the position to the next. */
  private step(position: Position, index: number): TreeRow {
    const { cursor } = this;
    const { at: offset, level } = position;
    const isWhole = cursor.record(offset, level.end);
    const { number, wire, start, end, next, low, high } = cursor;
    const known =
      level.entry?.[number - 1] ?? (level.plan && fieldOf(level.plan, number, this.registry));
    const field = known && accepts(known, wire) ? known : undefined;
    const type = field?.message ?? (number === 2 ? level.packed : undefined);
    const { depth } = level;
    const row: TreeRow = {
      index,
      depth,
      offset,
      start,
      end,
      next,
      number,
      wire,
      low,
      high,
      field,
      type,
      content: undefined,
      fault: undefined,
    };
    if (isWhole) row.content = this.contentOf(row);
    else this.markFault(row, level);
    position.at = row.content === "message" ? row.start : row.next;
    if (row.content === "message") position.level = this.open(level, row);
    for (
      ;
      position.at >= position.level.end && position.level.parent;
      position.level = position.level.parent
    ) {
      position.at = position.level.next;
    }
    return row;
  }

  /** A cut record keeps its field. After any other fault, the rest of its message is one row. */
  private markFault(row: TreeRow, level: Level): void {
    const { cursor } = this;
    const fault = cursor.fault();
    row.fault = fault.reason;
    row.end = row.next = level.end;
    if (cursor.problem !== "cut" || fault.offset !== row.offset) {
      Object.assign(row, {
        start: row.offset,
        number: 0,
        wire: LEN,
        field: undefined,
        type: undefined,
      });
    }
    const nests = row.number > 0 && row.depth + 1 < MAX_NESTING && isCutMessage(cursor, row.field);
    row.content = nests ? "message" : "bytes";
  }
}
