// Encodes JSON that has names, and lays the result over the original message: what was not edited
// keeps its bytes, and fields that the type lacks stay where they were.
import { randomBytes } from "node:crypto";
import type { DescMessage } from "@bufbuild/protobuf";
import { type ErrorReport, sentencesOf } from "../../errors.ts";
import { MAX_NESTING } from "../../limits.ts";
import type { Types } from "../../schema/schema.ts";
import { encodeBody } from "../body/encode.ts";
import { textAt } from "../print/job.ts";
import { createPrinter, type Printer } from "../print/message.ts";
import { ByteSink } from "../wire/byte-sink.ts";
import { Cursor, GROUP, LEN, MAX_FIELD_NUMBER, WireError } from "../wire/cursor.ts";
import { isMessage } from "../wire/guess.ts";
import { JsonTokens } from "../wire/json-tokens.ts";
import {
  type NumberedJob,
  type Old,
  oldRecord,
  writeDelimited,
  writeGroup,
  writeMember,
} from "../wire/numbered-body.ts";
import { Placement, recordsByNumber } from "../wire/placement.ts";
import { accepts, fieldOf, type FieldPlan, planOf, typeNameIn } from "../wire/plan.ts";
import type { UsualWire } from "../wire/usual-wire.ts";
import { align } from "./align.ts";

interface Job extends NumberedJob {
  /** Over the edited message, as `encodeBody` wrote it. */
  edited: Cursor;
  types: Types;
}

/** What a field holds, if that is fields: a type, a map's entry, or an Any of an unknown type. */
type Holder = { type?: DescMessage; entry?: FieldPlan[] };
type Fields = Map<number, number[]>;

// A member keyed by number cannot be encoded before the record that it replaces is found. Until
// then a marker stands for it: a record with these bytes and the member's offset in the text.
const MARK = randomBytes(12);
const printers = new WeakMap<Types, Map<DescMessage, Printer>>();

function marker(offset: number): Uint8Array {
  const sink = new ByteSink();
  sink.tag(MAX_FIELD_NUMBER, LEN);
  sink.varint(MARK.length + 4);
  sink.copy(MARK);
  sink.word(offset);
  return sink.view();
}

function markedOffset(edited: Cursor, at: number): number | undefined {
  edited.record(at, edited.bytes.length);
  const value = Buffer.from(edited.bytes.subarray(edited.start, edited.end));
  const isMarker = value.length === MARK.length + 4 && MARK.equals(value.subarray(0, -4));
  return isMarker ? value.readUInt32LE(MARK.length) : undefined;
}

const recordsAt = (cursor: Cursor, offsets: number[] = []): Old[] =>
  offsets.flatMap((at) => oldRecord(cursor, at) ?? []);

/** What records mean to their type, as text that can be compared. */
function meaning({ types }: Job, type: DescMessage, { bytes }: Cursor, records: Old[]): string {
  const byType = printers.get(types) ?? new Map<DescMessage, Printer>();
  const printer = byType.get(type) ?? createPrinter(type, types, { indent: 0 });
  printers.set(types, byType.set(type, printer));
  const joined = Buffer.concat(records.map(({ at, next }) => bytes.subarray(at, next)));
  try {
    return printer.printNow(joined);
  } catch (error) {
    if (error instanceof WireError) return joined.toString("hex");
    throw error;
  }
}

function lastText(cursor: Cursor, offsets: number[] | undefined): string | undefined {
  const last = oldRecord(cursor, offsets?.at(-1));
  return last && textAt(cursor, last.start, last.end);
}

function writeNested(job: Job, holder: Holder, record: Old, olds: Old[], number: number): void {
  const { sink, cursor, edited, path } = job;
  if (path.length >= MAX_NESTING * 3 || !isMessage(edited, record.start, record.end)) {
    return sink.copy(edited.bytes, record.at, record.next);
  }
  // A singular message that came in several records is their merge.
  const before: Fields = new Map();
  for (const old of olds.filter(({ start, end }) => isMessage(cursor, start, end))) {
    for (const [key, offsets] of recordsByNumber(cursor, old.start, old.end)) {
      before.set(key, (before.get(key) ?? []).concat(offsets));
    }
  }
  const after = recordsByNumber(edited, record.start, record.end);
  path.push(number);
  const write = record.wire === GROUP ? writeGroup : writeDelimited;
  write(job, number, olds[0], () => writeFields(job, holder, after, before));
  path.pop();
}

function writeItems(
  job: Job,
  parent: DescMessage,
  field: FieldPlan,
  records: Old[],
  olds: Old[],
  placement: Placement,
): void {
  const keyOf = (cursor: Cursor, record: Old): string => {
    const text = meaning(job, parent, cursor, [record]);
    // Without the field's own name, which would make any two short items alike.
    return text.slice(text.indexOf(":") + 2, -2);
  };
  const mapKey = (cursor: Cursor, { start, end }: Old): string => {
    const key = oldRecord(cursor, recordsByNumber(cursor, start, end).get(1)?.at(-1));
    return key?.wire === LEN
      ? textAt(cursor, key.start, key.end)
      : `${key?.low ?? 0} ${key?.high ?? 0}`;
  };
  const byKey = field.entry && new Map(olds.map((old, index) => [mapKey(job.cursor, old), index]));
  const sources = byKey
    ? records.map((record) => byKey.get(mapKey(job.edited, record)))
    : olds.length === 0
      ? []
      : align(
          records.map((record) => keyOf(job.edited, record)),
          olds.map((old) => keyOf(job.cursor, old)),
        );
  const holder = { type: field.message, entry: field.entry };
  records.forEach((record, index) => {
    const old = olds[sources[index] ?? -1];
    placement.next(olds[index]?.at);
    writeNested(job, holder, record, old ? [old] : [], field.number);
  });
}

function writeField(
  job: Job,
  type: DescMessage | undefined,
  field: FieldPlan,
  records: Old[],
  olds: Old[],
  placement: Placement,
): void {
  const { sink, edited } = job;
  const [first] = records;
  if (field.message && field.shape === "single") {
    placement.next(olds[0]?.at);
    if (first) writeNested(job, { type: field.message }, first, olds, field.number);
  } else if (type && (field.message || field.entry)) {
    writeItems(job, type, field, records, olds, placement);
  } else if (type && olds.length > 0 && isUnedited(job, type, field, records, olds)) {
    keep(job, olds, placement);
  } else {
    placement.next(olds[0]?.at);
    for (const { at, next } of records) sink.copy(edited.bytes, at, next);
  }
}

function isUnedited(
  job: Job,
  type: DescMessage,
  field: FieldPlan,
  records: Old[],
  olds: Old[],
): boolean {
  // Left out, a field with presence is unset, though a Value prints both that and null alike.
  if (records.length === 0 && field.shape === "single" && !field.implicit) return false;
  return meaning(job, type, job.edited, records) === meaning(job, type, job.cursor, olds);
}

function keep({ sink, cursor }: Job, olds: Old[], placement: Placement): void {
  for (const { at, next } of olds) {
    placement.next(at);
    sink.copy(cursor.bytes, at, next);
  }
}

/** An Any's content is the type that its URL names, and is the old one's only if that stayed. */
function writeAnyContent(job: Job, after: Fields, before: Fields): void {
  const url = lastText(job.edited, after.get(1)) ?? "";
  const record = oldRecord(job.edited, after.get(2)?.at(-1));
  if (record === undefined) return;
  const type = job.types.registry.getMessage(typeNameIn(url));
  const isMarked = Buffer.from(job.edited.bytes.subarray(record.start, record.end)).includes(MARK);
  if (!type && !isMarked) return job.sink.copy(job.edited.bytes, record.at, record.next);
  const isSame = lastText(job.cursor, before.get(1)) === url;
  const olds = isSame ? recordsAt(job.cursor, before.get(2)?.slice(-1)) : [];
  writeNested(
    job,
    { type },
    record,
    olds.filter(({ wire }) => wire === LEN),
    2,
  );
}

function writeFields(job: Job, { type, entry }: Holder, after: Fields, before: Fields): void {
  const { tokens, cursor, edited } = job;
  const plan = type && planOf(type);
  const placement = new Placement(job.sink);
  const last = after.get(MAX_FIELD_NUMBER) ?? [];
  const members = last.flatMap((at) => markedOffset(edited, at) ?? []);
  if (members.length > 0)
    after.set(
      MAX_FIELD_NUMBER,
      last.filter((at) => markedOffset(edited, at) === undefined),
    );
  const stated = new Set(members.map((offset) => (tokens.seek(offset), Number(tokens.value))));

  for (const number of new Set([...after.keys(), ...before.keys()])) {
    const field = entry?.[number - 1] ?? (plan && fieldOf(plan, number, job.types.registry));
    const records = recordsAt(edited, after.get(number));
    const olds = stated.has(number) ? [] : recordsAt(cursor, before.get(number));
    const fits = field !== undefined && olds.every(({ wire }) => accepts(field, wire));
    if (plan?.wellKnown === "Any" && number === 2) {
      placement.next(olds[0]?.at);
      writeAnyContent(job, after, before);
    } else if (field !== undefined && (fits || records.length > 0)) {
      writeField(job, type, field, records, fits ? olds : [], placement);
    } else if (records.length === 0) {
      keep(job, olds, placement);
    } else {
      for (const { at, next } of records) job.sink.copy(edited.bytes, at, next);
    }
  }
  for (const offset of members) {
    tokens.seek(offset);
    writeMember(job, before, placement, Math.min(job.path.length + 1, MAX_NESTING));
  }
  placement.finish();
}

/** Encodes one message's JSON, in which keys may be names or field numbers. */
export async function encodeNamed(
  text: string,
  { type, types }: { type: DescMessage; types: Types },
  original: Uint8Array | undefined,
  usualWire: UsualWire,
  warn?: (text: string) => void,
): Promise<Uint8Array> {
  let isMarked = false as boolean;
  const numbered = (offset: number): Uint8Array => ((isMarked = true), marker(offset));
  const onWarning = (warning: ErrorReport): void => warn?.(sentencesOf(warning));
  const [bytes = new Uint8Array()] = await encodeBody(type, text, types, { numbered, onWarning });
  if (!isMarked && original === undefined) return bytes;
  const cursor = new Cursor(original ?? new Uint8Array());
  const edited = new Cursor(bytes);
  const sink = new ByteSink();
  const job = { tokens: new JsonTokens(text), sink, cursor, edited, types, path: [], usualWire };
  const before = recordsByNumber(cursor, 0, cursor.bytes.length);
  writeFields(job, { type }, recordsByNumber(edited, 0, bytes.length), before);
  return sink.view();
}
