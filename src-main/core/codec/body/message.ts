import { type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { MAX_NESTING } from "../../limits.ts";
import { END_GROUP, GROUP, LEN, VARINT } from "../wire/cursor.ts";
import { type FieldPlan, planOf } from "../wire/plan.ts";
import { layoutOf } from "./fields.ts";
import { ENOUGH, type Job, mismatch, refuse } from "./job.ts";
import { type Entry, readMembers, refuseDuplicate, writeNumbered } from "./members.ts";
import { writeMissing } from "./missing.ts";
import { readInteger } from "./numbers.ts";
import { writeEnum, writeScalar } from "./scalars.ts";
import {
  isLeaf,
  isNull,
  type Leaf,
  type Member,
  memberNamed,
  type Node,
  type ObjectNode,
} from "./syntax/tree.ts";
import { type Writers, writeWellKnown } from "./well-known.ts";

const isOpen = (node: Node): boolean => isLeaf(node) && node.open;

/** Writes one value with its tag. */
function writeValue(
  job: Job,
  field: FieldPlan,
  node: Node,
  subject: string,
  depth: number,
  keepZero: boolean,
): void {
  if (isOpen(node)) return;
  if (field.missing) return writeMissing(job, field.missing, field.number, node, subject);
  const { out } = job;
  const before = out.size;
  if (
    field.message &&
    field.desc.kind === "extension" &&
    planOf(field.desc.extendee).isMessageSet
  ) {
    return writeSetItem(job, field.number, field.message, node, subject, depth);
  }
  out.tag(field.number, field.wire);
  if (field.message === undefined) {
    const start = out.size;
    writeBare(job, field, node, subject);
    if (!keepZero && out.isZeroFrom(start)) out.size = before;
  } else if (field.wire === GROUP) {
    writeMessage(job, field.message, node, subject, depth + 1);
    out.tag(field.number, END_GROUP);
  } else {
    const start = out.begin();
    writeMessage(job, field.message, node, subject, depth + 1);
    out.end(start);
  }
}

/** A MessageSet holds an extension as a group 1, with its number in field 2 and its bytes in 3. */
function writeSetItem(
  job: Job,
  number: number,
  type: DescMessage,
  node: Node,
  subject: string,
  depth: number,
): void {
  const { out } = job;
  out.tag(1, GROUP);
  out.tag(2, VARINT);
  out.varint(number);
  out.tag(3, LEN);
  const start = out.begin();
  writeMessage(job, type, node, subject, depth + 1);
  out.end(start);
  out.tag(1, END_GROUP);
}

function writeBare(job: Job, field: FieldPlan, node: Node, subject: string): void {
  if (field.enum) writeEnum(job, field.enum, node, subject);
  else if (field.missing) writeMissing(job, field.missing, undefined, node, subject);
  else writeScalar(job, field.scalar as ScalarType, node, subject);
}

function writeList(
  job: Job,
  field: FieldPlan,
  items: Node[],
  subject: string,
  depth: number,
): void {
  const { out } = job;
  const itemSubject = `An item of ${subject}`;
  if (field.desc.fieldKind !== "list" || !field.desc.packed) {
    for (const item of items) writeValue(job, field, item, itemSubject, depth, true);
    return;
  }
  const before = out.size;
  out.tag(field.number, LEN);
  const start = out.begin();
  for (const item of items) if (!isOpen(item)) writeBare(job, field, item, itemSubject);
  if (out.size === start) out.size = before;
  else out.end(start);
}

function writeMapEntry(
  job: Job,
  field: FieldPlan,
  key: Node | undefined,
  value: Node | undefined,
  subject: string,
  depth: number,
): void {
  const { out } = job;
  const [keyField, valueField] = field.entry as [FieldPlan, FieldPlan];
  out.tag(field.number, LEN);
  const start = out.begin();
  if (key) writeValue(job, keyField, key, `A key of ${subject}`, depth, true);
  if (value) writeValue(job, valueField, value, `A value of ${subject}`, depth, true);
  out.end(start);
}

function writeJsonMap(
  job: Job,
  field: FieldPlan,
  node: Node,
  subject: string,
  depth: number,
): void {
  if (node.kind !== "object") return mismatch(job, node, subject, "an object of keys and values");
  const keyType = field.entry?.[0].scalar;
  const seen = new Map<string, Member>();
  for (const member of node.members) {
    const { text } = member.key;
    const isBool = keyType === ScalarType.BOOL && (text === "true" || text === "false");
    const key: Leaf = isBool ? { ...member.key, kind: "word" } : member.key;
    const identity =
      keyType === ScalarType.STRING ? text : String(readInteger(text, "json") ?? text);
    const first = key.open ? undefined : seen.get(identity);
    if (first) refuseDuplicate(job, node, member, first);
    else seen.set(identity, member);
    if (member.value.kind !== "missing")
      writeMapEntry(job, field, key, member.value, subject, depth);
  }
}

function writeTextMap(
  job: Job,
  field: FieldPlan,
  items: Node[],
  subject: string,
  depth: number,
): void {
  for (const item of items) {
    if (item.kind !== "object") {
      if (!isOpen(item)) mismatch(job, item, subject, "entries such as { key: … value: … }");
      continue;
    }
    const [key, value] = [memberNamed(item, "key"), memberNamed(item, "value")];
    for (const member of item.members) {
      if (member === key || member === value || member.key.open) continue;
      refuse(job, member.key, `An entry of ${subject} has one key, one value and nothing else.`);
    }
    writeMapEntry(job, field, key?.value, value?.value, subject, depth);
  }
}

function writeField(job: Job, field: FieldPlan, node: Node, subject: string, depth: number): void {
  if (field.shape === "single")
    return writeValue(job, field, node, subject, depth, !field.implicit);
  if (node.kind === "variable") return;
  if (field.shape === "map") return writeJsonMap(job, field, node, subject, depth);
  if (node.kind === "array") return writeList(job, field, node.items, subject, depth);
  mismatch(job, node, subject, "a list", `[${job.text.slice(node.start, node.end)}]`);
}

/** Text format may give a list's items one by one. Returns the index of the next field's entry. */
function writeRepeats(job: Job, entries: Entry[], index: number, depth: number): number {
  const { field, member } = entries[index] as Entry;
  let next = index;
  while (entries[next]?.field === field) next++;
  const items = entries
    .slice(index, next)
    .flatMap(({ member: { value } }) => (value.kind === "array" ? value.items : value));
  (field.shape === "map" ? writeTextMap : writeList)(job, field, items, member.key.text, depth);
  return next;
}

function writeMembers(
  job: Job,
  type: DescMessage,
  object: ObjectNode,
  depth: number,
  except?: Member,
): void {
  const entries = readMembers(job, layoutOf(type), object, except);
  for (let index = 0; index < entries.length;) {
    const { field, member } = entries[index] as Entry;
    if (job.language === "text" && field.shape !== "single") {
      index = writeRepeats(job, entries, index, depth);
      continue;
    }
    if (member.value.kind !== "missing")
      writeField(job, field, member.value, member.key.text, depth);
    index++;
  }
  writeNumbered(job, object, type);
}

/** Writes a message's fields, with no tag or length. `subject` is what a fault calls it. */
export function writeMessage(
  job: Job,
  type: DescMessage,
  node: Node,
  subject: string,
  depth: number,
): void {
  if (node.kind === "variable") return;
  if (depth > MAX_NESTING) {
    const span = { start: node.start, end: node.start + 1 };
    refuse(job, span, `The body nests deeper than the limit of ${MAX_NESTING} levels.`);
    throw ENOUGH;
  }
  const { plan } = layoutOf(type);
  if (plan.wellKnown && writeWellKnown(job, plan, node, subject, depth, WRITERS)) return;
  if (node.kind === "object") return writeMembers(job, type, node, depth);
  const [only] = node.kind === "array" && node.items.length === 1 ? node.items : [];
  const meant = only?.kind === "object" ? job.text.slice(only.start, only.end) : undefined;
  mismatch(job, node, subject, `an object (${type.typeName})`, isNull(node) ? "{}" : meant);
}

const WRITERS: Writers = { message: writeMessage, members: writeMembers, field: writeField };
