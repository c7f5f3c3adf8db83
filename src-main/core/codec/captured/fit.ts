// Which of a schema's types a message may be.
import { isUtf8 } from "node:buffer";
import { setImmediate } from "node:timers/promises";
import { type DescMessage, ScalarType } from "@bufbuild/protobuf";
import type { Schema } from "../../schema/schema.ts";
import { Cursor, VARINT } from "../wire/cursor.ts";
import { isText } from "../wire/guess.ts";
import { accepts, type FieldPlan, planOf } from "../wire/plan.ts";

export interface Fit {
  type: string;
  /** How many of the records that were looked at the type does not know. */
  unknown: number;
}

const RECORDS_PER_MESSAGE = 64;
const RECORDS_IN_ALL = 512;
const DEEPEST = 6;
const TEXT_SAMPLE = 4096;
const MOST_TYPES = 20_000;
/** Linking all of a huge schema would take seconds, and the likely types come first. */
const BUDGET_MS = 2000;
const MOST_FITS = 8;
const COMMON = /^(google\.(protobuf|api|rpc|type|longrunning)|grpc|pb|buf\.validate)\./;

interface Tally {
  cursor: Cursor;
  seen: number;
  points: number;
  unknown: number;
}

/** How much a value speaks for its field, or undefined if the field cannot have it. */
function weigh(tally: Tally, field: FieldPlan, depth: number): number | undefined {
  const { bytes, wire, start, end, low, high } = tally.cursor;
  if (field.message || field.entry) {
    const fields = field.entry ?? planOf(field.message as DescMessage).fields;
    return depth >= DEEPEST || tallyFields(tally, fields, start, end, depth + 1) ? 1.2 : undefined;
  }
  if (field.scalar === ScalarType.STRING) {
    if (end - start > TEXT_SAMPLE) return 1;
    return isText(bytes, start, end) ? 1 : isUtf8(bytes.subarray(start, end)) ? 0.1 : undefined;
  }
  // Bytes and packed numbers take nearly anything, and so prove little.
  if (field.scalar === ScalarType.BYTES || wire !== field.wire) return 0.3;
  if (field.scalar === ScalarType.BOOL) return low <= 1 && high === 0 ? 1.1 : undefined;
  if (field.enum) return field.enum.values.some(({ number }) => number === (low | 0)) ? 1.1 : 0;
  const isNarrow = [ScalarType.INT32, ScalarType.UINT32, ScalarType.SINT32].some(
    (one) => one === field.scalar,
  );
  return wire === VARINT && isNarrow && high !== 0 && high !== 0xffffffff ? undefined : 1;
}

function tallyFields(
  tally: Tally,
  fields: FieldPlan[],
  start: number,
  end: number,
  depth: number,
): boolean {
  const { cursor } = tally;
  const met = new Set<number>();
  for (
    let at = start, count = 0;
    at < end && count < RECORDS_PER_MESSAGE && tally.seen < RECORDS_IN_ALL;
    count++
  ) {
    // A cut message is judged by what it has.
    if (!cursor.record(at, end)) return depth === 0;
    const { number, wire, next } = cursor;
    const field = fields.find((one) => one.number === number);
    tally.seen++;
    if (field === undefined) {
      tally.unknown++;
    } else {
      const weight = accepts(field, wire) ? weigh(tally, field, depth) : undefined;
      if (weight === undefined) return false;
      tally.points += field.shape === "single" && met.has(number) ? -1 : weight;
    }
    met.add(number);
    at = next;
  }
  // Of two types that both fit, the one with fewer fields left out is the likelier.
  tally.points -= Math.min(Math.max(fields.length - met.size, 0), 20) * 0.01;
  return true;
}

/** The types that a message fits, the best first. */
export async function fittingTypes(
  schema: Schema,
  bytes: Uint8Array,
  signal?: AbortSignal,
): Promise<Fit[]> {
  const entries = await schema.search("", { kinds: ["message"], limit: MOST_TYPES });
  const fits: (Fit & { score: number })[] = [];
  const until = performance.now() + BUDGET_MS;
  for (const [index, { name }] of entries.entries()) {
    if (index % 64 === 63) await setImmediate(undefined, { signal });
    if (performance.now() > until) break;
    const type = schema.registry.getMessage(name);
    const tally = { cursor: new Cursor(bytes), seen: 0, points: 0, unknown: 0 };
    if (!type || !tallyFields(tally, planOf(type).fields, 0, bytes.length, 0)) continue;
    // Among the hundreds of built-in types, some fit any single field.
    const weight = !COMMON.test(name) ? 1 : tally.seen > 1 ? 0.8 : 0;
    const score = (tally.points - tally.unknown * 2) * weight;
    if (score > 0) fits.push({ type: name, unknown: tally.unknown, score });
  }
  fits.sort((a, b) => b.score - a.score);
  const floor = (fits[0]?.score ?? 0) / 2;
  return fits
    .filter(({ score }) => score >= floor)
    .slice(0, MOST_FITS)
    .map(({ type, unknown }) => ({ type, unknown }));
}
