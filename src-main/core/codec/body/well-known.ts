// The JSON forms of https://protobuf.dev/programming-guides/json/ for google.protobuf types.
import { type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { LEN, VARINT } from "../wire/cursor.ts";
import { type FieldPlan, type MessagePlan, typeNameIn } from "../wire/plan.ts";
import { type Job, mismatch, refuse, removal, shown, warnOfChange } from "./job.ts";
import { isNumbered, writeNumbered } from "./members.ts";
import { writeScalar, writeString } from "./scalars.ts";
import {
  durationText,
  guessDuration,
  guessTimestamp,
  readDuration,
  readTimestamp,
  type Time,
  timestampText,
} from "./syntax/time.ts";
import {
  excerpt,
  isLeaf,
  isNull,
  type Leaf,
  type Member,
  memberNamed,
  type Node,
  type ObjectNode,
  replacing,
} from "./syntax/tree.ts";
import { wellKnownName, wrappedBy } from "./zero.ts";

/** The general encoder, which these forms call back into. */
export interface Writers {
  message(job: Job, type: DescMessage, node: Node, subject: string, depth: number): void;
  members(job: Job, type: DescMessage, object: ObjectNode, depth: number, except?: Member): void;
  field(job: Job, field: FieldPlan, node: Node, subject: string, depth: number): void;
}

type Form = (
  job: Job,
  plan: MessagePlan,
  node: Node,
  subject: string,
  depth: number,
  write: Writers,
) => void;

export const TYPE_URL_PREFIX = "type.googleapis.com/";

/** What `{"seconds": 1, "nanos": 2}` holds, which is how other tools write a time. */
function timeIn({ members }: ObjectNode): Time | undefined {
  const time = { seconds: 0, nanos: 0 };
  for (const { key, value } of members) {
    if (key.text !== "seconds" && key.text !== "nanos") return undefined;
    if (!isLeaf(value) || !/^-?\d+$/.test(value.text)) return undefined;
    time[key.text] = Number(value.text);
  }
  return time;
}

function timeForm(
  wanted: string,
  read: (text: string) => Time | undefined,
  print: (time: Time) => string | undefined,
  guess: (text: string) => string | undefined,
): Form {
  return (job, { type }, node, subject, depth, write) => {
    if (job.numbered && node.kind === "object") return write.members(job, type, node, depth);
    const time = node.kind === "string" ? read(node.text) : undefined;
    if (time === undefined) {
      const given = node.kind === "object" ? timeIn(node) : undefined;
      const meant = isLeaf(node) ? guess(node.text) : given && print(given);
      return mismatch(job, node, subject, wanted, meant && `"${meant}"`);
    }
    if (time.seconds !== 0) writeVarint(job, 1, time.seconds);
    if (time.nanos !== 0) writeVarint(job, 2, time.nanos);
  };
}

function writeVarint({ out }: Job, number: number, value: number): void {
  out.tag(number, VARINT);
  out.varint(value);
}

const writeFieldMask: Form = (job, { type }, node, subject, depth, write) => {
  // grpcurl writes a mask as a plain message, and some paths have no camel-case form.
  if (node.kind === "object") return write.members(job, type, node, depth);
  if (node.kind !== "string") {
    const paths = node.kind === "array" ? node.items.filter(isLeaf).map(({ text }) => text) : [];
    const meant = paths.length > 0 ? JSON.stringify(paths.join(",")) : undefined;
    return mismatch(job, node, subject, 'paths in a string, such as "name,address.city"', meant);
  }
  for (const path of node.text.split(",").map((part) => part.trim())) {
    if (path === "") continue;
    job.out.tag(1, LEN);
    writeString(
      job,
      { ...node, text: path.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`) },
      subject,
    );
  }
};

const writeOnlyField: Form = (job, { fields: [field] }, node, subject, depth, write) => {
  if (field) write.field(job, field, node, subject, depth);
};

const writeWrapper: Form = (job, plan, node, subject, depth, write) => {
  const [only, more] = node.kind === "object" ? node.members : [];
  if (only?.key.text !== "value" || more)
    return writeOnlyField(job, plan, node, subject, depth, write);
  mismatch(job, node, subject, "its value alone", job.text.slice(only.value.start, only.value.end));
};

const VALUE_FIELDS: Partial<Record<Node["kind"], number>> = {
  number: 2,
  string: 3,
  word: 4,
  object: 5,
  array: 6,
};

const writeValue: Form = (job, plan, node, subject, depth, write) => {
  const field = plan.byNumber.get(isNull(node) ? 1 : (VALUE_FIELDS[node.kind] ?? 0));
  if (job.quotedNumbers?.has(node.start))
    warnOfChange(
      job,
      node,
      `A Struct has no number ${shown(job, node)}, so it is sent as a string.`,
    );
  if (field) write.field(job, { ...field, implicit: false }, node, subject, depth);
};

/** Writes an Any's URL, and finds the type that it names. */
function writeTypeUrl(
  job: Job,
  leaf: Leaf,
  url: string,
  isNeeded: boolean,
): DescMessage | undefined {
  const name = typeNameIn(url);
  const isName = /^[A-Za-z_][\w.]*$/.test(name);
  const type = isName && isNeeded ? job.registry.getMessage(name) : undefined;
  if (isName && !url.includes("/") && !job.bareTypeNames) {
    const full =
      job.language === "json" ? `"${TYPE_URL_PREFIX}${name}"` : `[${TYPE_URL_PREFIX}${name}]`;
    refuse(job, leaf, "An Any names its type by a URL.", `Write ${full}.`, [replacing(leaf, full)]);
  } else if (type === undefined && isNeeded) {
    if (isName) job.wantedTypes.push(name);
    const fix = "Check its full name, or add the file that declares it to the schema.";
    refuse(job, leaf, `The schema has no message "${excerpt(name)}".`, fix);
  }
  job.out.tag(1, LEN);
  job.out.string(url);
  return type;
}

function writePacked({ out }: Job, content: () => void): void {
  const before = out.size;
  out.tag(2, LEN);
  const start = out.begin();
  content();
  if (out.size === start) out.size = before;
  else out.end(start);
}

function refuseOthers(
  job: Job,
  object: ObjectNode,
  allowed: (Member | undefined)[],
  fix: string,
): void {
  for (const member of object.members) {
    if (allowed.includes(member) || member.key.open) continue;
    const message = `"${excerpt(member.key.text)}" does not belong in this Any.`;
    refuse(job, member.key, message, fix, [removal(job, object, member)]);
  }
}

const writeAny: Form = (job, _, node, subject, depth, write) => {
  if (node.kind !== "object") return mismatch(job, node, subject, 'an object with "@type"');
  if (node.members.length === 0) return;
  const named = memberNamed(node, "@type");
  if (named === undefined) {
    if (node.members.some(({ key }) => key.open)) return;
    const fix = `Add "@type": "${TYPE_URL_PREFIX}pkg.Message" beside that message's fields.`;
    return refuse(
      job,
      { start: node.start, end: node.start + 1 },
      `${subject} is an Any, and names no type.`,
      fix,
    );
  }
  const url = named.value;
  if (isLeaf(url) && url.open) return;
  if (url.kind !== "string") return mismatch(job, url, "@type", "a type's URL in a string");
  // The printer shows the bytes of a type that it does not know as "@value".
  const raw = memberNamed(node, "@value");
  const isByNumber =
    job.numbered !== undefined &&
    node.members.every((member) => member === named || isNumbered(job, member));
  const type = writeTypeUrl(job, url, url.text, raw === undefined && !isByNumber);
  if (isByNumber)
    return writePacked(job, () =>
      writeNumbered(job, node, job.registry.getMessage(typeNameIn(url.text))),
    );
  if (raw) {
    refuseOthers(job, node, [named, raw], '"@value" holds the whole message.');
    job.out.tag(2, LEN);
    if (!(isLeaf(raw.value) && raw.value.open))
      writeScalar(job, ScalarType.BYTES, raw.value, "@value");
    return;
  }
  if (type === undefined) return;
  const value = memberNamed(node, "value");
  // Some implementations write Empty with a "value", and some without.
  if (!hasJsonForm(type) && !(value && wellKnownName(type) === "Empty")) {
    return writePacked(job, () => write.members(job, type, node, depth + 1, named));
  }
  const fix = `A ${type.name} goes under "value".`;
  refuseOthers(job, node, [named, value], fix);
  if (value === undefined) return refuse(job, url, `${subject} has no "value".`, fix);
  if (isLeaf(value.value) && value.value.open) return;
  writePacked(job, () => write.message(job, type, value.value, "value", depth + 1));
};

/** Text format's `[type.googleapis.com/pkg.Message] { … }`. False if the Any is not written so. */
function writeExpandedAny(job: Job, node: Node, depth: number, write: Writers): boolean {
  if (node.kind !== "object") return false;
  const named = node.members.find(({ key }) => key.text.startsWith("["));
  if (named === undefined) return false;
  refuseOthers(job, node, [named], "It holds one message.");
  const type = writeTypeUrl(job, named.key, named.key.text.slice(1, -1), true);
  if (type) writePacked(job, () => write.message(job, type, named.value, type.name, depth + 1));
  return true;
}

const FORMS = new Map<string | undefined, Form>([
  ["Any", writeAny],
  [
    "Timestamp",
    timeForm('a time such as "2026-03-04T12:00:00Z"', readTimestamp, timestampText, guessTimestamp),
  ],
  [
    "Duration",
    timeForm('seconds in a string, such as "1.5s"', readDuration, durationText, guessDuration),
  ],
  ["FieldMask", writeFieldMask],
  ["Struct", writeOnlyField],
  ["ListValue", writeOnlyField],
  ["Value", writeValue],
]);

/** Whether JSON writes this type as something other than an object of its fields. */
export function hasJsonForm(type: DescMessage): boolean {
  return FORMS.has(wellKnownName(type)) || wrappedBy(type) !== undefined;
}

/** Writes a message from its special form. False if it has none. */
export function writeWellKnown(
  job: Job,
  plan: MessagePlan,
  node: Node,
  subject: string,
  depth: number,
  write: Writers,
): boolean {
  if (job.language === "text")
    return plan.wellKnown === "Any" && writeExpandedAny(job, node, depth, write);
  const form = FORMS.get(plan.wellKnown) ?? (wrappedBy(plan.type) && writeWrapper);
  if (form && !(isLeaf(node) && node.open)) form(job, plan, node, subject, depth, write);
  return form !== undefined;
}
