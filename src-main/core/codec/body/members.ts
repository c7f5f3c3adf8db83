// Matches an object's members to a message's fields, and finds what is wrong with them as a set.
import type { DescMessage } from "@bufbuild/protobuf";
import { nearestNames } from "../../suggest.ts";
import type { FieldPlan } from "../wire/plan.ts";
import { findField, keyOf, type Layout } from "./fields.ts";
import { advise, type Job, misnamed, refuse, removal } from "./job.ts";
import { insertEntry } from "./syntax/edit.ts";
import { excerpt, isNull, type Member, type ObjectNode } from "./syntax/tree.ts";
import { zeroText } from "./zero.ts";

export interface Entry {
  field: FieldPlan;
  member: Member;
}

/** Whether JSON's null is a value of this field. For any other, it leaves the field unset. */
export function holdsNull({ message, enum: type }: FieldPlan): boolean {
  return (
    message?.typeName === "google.protobuf.Value" || type?.typeName === "google.protobuf.NullValue"
  );
}

export function isNumbered(job: Job, { key }: Member): boolean {
  return job.numbered !== undefined && /^\d+$/.test(key.text);
}

export function writeNumbered(job: Job, object: ObjectNode, type?: DescMessage): void {
  if (job.numbered === undefined) return;
  for (const member of object.members) {
    if (isNumbered(job, member)) job.out.raw(job.numbered(member.key.start, type));
  }
}

function unknownField(job: Job, { plan }: Layout, object: ObjectNode, member: Member): void {
  const { key } = member;
  const { type } = plan;
  const isExtension = key.text.startsWith("[");
  if (isExtension && type.proto.extensionRange.length > 0) job.wantedExtensions.push(type.typeName);
  const all = type.fields.map((field) =>
    key.text.includes("_") ? field.name : keyOf(field, job.language),
  );
  const reserved = type.proto.reservedName.includes(key.text) ? " The name is reserved." : "";
  const message = `${type.typeName} has no ${isExtension ? "extension" : "field"} "${excerpt(key.text)}".${reserved}`;
  const near = key.text.length > 200 ? [] : nearestNames(key.text, all);
  misnamed(job, key, message, { near, all, are: "fields" }, [removal(job, object, member)]);
  const fault = job.faults.at(-1);
  if (fault && !isExtension)
    fault.unknownField = { type: type.typeName, name: excerpt(key.text), suggestion: near[0] };
}

function checkRequired(job: Job, layout: Layout, object: ObjectNode, entries: Entry[]): void {
  for (const field of layout.required) {
    if (entries.some((entry) => entry.field === field)) continue;
    const name = keyOf(field.desc, job.language);
    const canAdd = job.language === "json" && object.closed;
    const edits = canAdd && insertEntry(job.text, object, `"${name}": ${zeroText(field.desc)}`);
    const span = { start: object.start, end: Math.min(object.start + 1, job.text.length) };
    const message = `${layout.plan.type.typeName} lacks its required field "${name}".`;
    refuse(job, span, message, undefined, edits ? [{ title: `Add ${name}`, edits }] : undefined);
  }
}

function checkOneof(
  job: Job,
  object: ObjectNode,
  entries: Entry[],
  { field, member }: Entry,
): void {
  const rival = entries.find((other) => other.field.oneof === field.oneof && other.field !== field);
  if (rival === undefined) return;
  const both = `"${rival.member.key.text}" and "${member.key.text}"`;
  const quickFixes = [member, rival.member].map((one) => removal(job, object, one));
  const message = `${both} are both set, and the oneof ${field.oneof?.name} takes only one.`;
  refuse(job, member.key, message, "Remove one of them.", quickFixes);
}

export function refuseDuplicate(job: Job, object: ObjectNode, member: Member, first: Member): void {
  const alias = first.key.text === member.key.text ? "" : `, once as "${excerpt(first.key.text)}"`;
  const message = `"${excerpt(member.key.text)}" is given twice${alias}.`;
  refuse(job, member.key, message, "Remove one of them.", [removal(job, object, member)]);
}

/** The fields that an object sets, in the order of their numbers. `except` is an Any's `@type`. */
export function readMembers(
  job: Job,
  layout: Layout,
  object: ObjectNode,
  except?: Member,
): Entry[] {
  const isJson = job.language === "json";
  const entries: Entry[] = [];
  let nulls: Entry[] | undefined;
  let highest = 0;
  let isOrdered = true;
  let isOpen = false;
  for (const member of object.members) {
    if (member === except || isNumbered(job, member)) continue;
    isOpen ||= member.key.open;
    if (member.key.open) continue;
    const field = findField(layout, member.key.text, job.language, job.registry);
    if (field === undefined) {
      unknownField(job, layout, object, member);
      continue;
    }
    if (field.number > highest) highest = field.number;
    else {
      isOrdered = false;
      const same = (entry: Entry): boolean => entry.field === field;
      const mayRepeat = !isJson && field.shape !== "single";
      const first = mayRepeat ? undefined : (entries.find(same) ?? nulls?.find(same));
      if (first) {
        refuseDuplicate(job, object, member, first.member);
        continue;
      }
    }
    if (field.desc.deprecated)
      advise(job, "deprecated", member.key, `${member.key.text} is deprecated.`);
    const entry = { field, member };
    if (isJson && isNull(member.value) && !(field.shape === "single" && holdsNull(field))) {
      (nulls ??= []).push(entry);
      continue;
    }
    if (field.oneof) checkOneof(job, object, entries, entry);
    entries.push(entry);
  }
  if (!isOpen && !job.numbered) checkRequired(job, layout, object, entries);
  return isOrdered ? entries : entries.sort((a, b) => a.field.number - b.field.number);
}
