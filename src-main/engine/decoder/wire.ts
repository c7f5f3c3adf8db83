// The field tree and the hex view of one message, a screenful at a time.
import { setImmediate } from "node:timers/promises";
import { createPrinter } from "../../core/codec/print/message.ts";
import { firstFault, LEN } from "../../core/codec/wire/cursor.ts";
import type { FieldTree, TreeRow } from "../../core/codec/wire/field-tree.ts";
import { kindOfRow, type Reading, readingsOf, textOfRow } from "../../core/codec/wire/readings.ts";
import type { Types } from "../../core/schema/schema.ts";
import type { FieldDetail, FieldRow, FieldRows } from "./state.ts";

const ROW_BYTES = 120;
const DETAIL_BYTES = 2048;
const ROWS_AT_ONCE = 20_000;
const COUNTING_MS = 25;

export interface Wire {
  tree: FieldTree;
  types: Types;
  /** What the hex view shows, and where the message starts in it. */
  shown: Uint8Array;
  base: number;
}

async function countTo({ tree }: Wire, offset: number): Promise<void> {
  while (!tree.covers(offset)) {
    tree.extend(ROWS_AT_ONCE);
    await setImmediate();
  }
}

function toRow({ tree, base }: Wire, row: TreeRow, collapsed: number[]): FieldRow {
  const { depth, number, fault, field, content } = row;
  const offset = base + row.offset;
  const isEntryPart = field?.desc.fieldKind === "map" && !field.entry;
  return {
    ...{ offset, start: base + row.start, next: base + row.next, depth, number, fault },
    name: isEntryPart ? (number === 1 ? "key" : "value") : field?.desc.name,
    kind: kindOfRow(row),
    value: textOfRow(tree.bytes, row, ROW_BYTES),
    expanded:
      content === "message" && row.start < row.end ? !collapsed.includes(offset) : undefined,
  };
}

/** The runs of rows that collapsed fields hide, in order and with none inside another. */
async function hiddenRuns(
  wire: Wire,
  collapsed: number[],
): Promise<{ from: number; to: number }[]> {
  const runs: { from: number; to: number }[] = [];
  for (const offset of collapsed.toSorted((a, b) => a - b)) {
    await countTo(wire, offset - wire.base + 1);
    const row = wire.tree.rowAt(offset - wire.base);
    if (row === undefined || row.index < (runs.at(-1)?.to ?? 0)) continue;
    await countTo(wire, row.next);
    runs.push({ from: row.index + 1, to: wire.tree.rowsBefore(row.next) });
  }
  return runs;
}

export async function readRows(
  wire: Wire,
  from: number,
  count: number,
  collapsed: number[],
): Promise<FieldRows> {
  const { tree } = wire;
  const until = performance.now() + COUNTING_MS;
  while (!tree.extend(ROWS_AT_ONCE) && performance.now() < until);
  const runs = await hiddenRuns(wire, collapsed);
  let index = runs.reduce((at, run) => (at >= run.from ? at + run.to - run.from : at), from);
  const rows: FieldRow[] = [];
  while (rows.length < count && index < tree.count) {
    for (const row of tree.rows(index)) {
      const run = runs.find((one) => one.from === row.index + 1);
      index = run?.to ?? row.index + 1;
      if (rows.push(toRow(wire, row, collapsed)) === count || run) break;
    }
  }
  const hidden = runs.reduce((sum, run) => sum + run.to - run.from, 0);
  return { rows, count: tree.count - hidden, complete: tree.covers(Infinity) };
}

/** The innermost field that holds a byte, with what must be expanded to show it, and its row then. */
export async function locate(
  wire: Wire,
  byte: number,
  collapsed: number[],
): Promise<{ offset: number; row: number; collapsed: number[] } | undefined> {
  const { tree, base } = wire;
  if (byte < base) return undefined;
  await countTo(wire, byte - base + 1);
  const path = tree.pathTo(byte - base).map((at) => at + base);
  const offset = path.pop();
  if (offset === undefined) return undefined;
  const still = collapsed.filter((at) => !path.includes(at));
  const index = tree.rowsBefore(offset - base);
  const before = (await hiddenRuns(wire, still)).filter(({ to }) => to <= index);
  return {
    offset,
    row: before.reduce((at, run) => at - run.to + run.from, index),
    collapsed: still,
  };
}

function asMessage({ tree, types }: Wire, row: TreeRow): Reading[] {
  const value = tree.bytes.subarray(row.start, row.end);
  if (row.wire !== LEN || row.fault || value.length === 0 || firstFault(value)) return [];
  return [...new Set([row.type, undefined])].flatMap((type) => {
    try {
      const printer = createPrinter(type, types, { indent: 0, unknownFields: true });
      return [{ name: type?.name ?? "message", value: printer.printNow(value, DETAIL_BYTES) }];
    } catch {
      return [];
    }
  });
}

export async function inspect(wire: Wire, offset: number): Promise<FieldDetail | undefined> {
  await countTo(wire, offset - wire.base + 1);
  const row = wire.tree.rowAt(offset - wire.base);
  if (row === undefined) return undefined;
  const [nested, others] = [asMessage(wire, row), readingsOf(wire.tree.bytes, row, DETAIL_BYTES)];
  const readings = row.content === "message" ? [...nested, ...others] : [...others, ...nested];
  return { ...toRow(wire, row, []), readings };
}
