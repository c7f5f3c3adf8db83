// The JSON forms of https://protobuf.dev/programming-guides/json/ for google.protobuf types.
// Each returns false for a value that has no such form, which then prints as a plain message.
import { ScalarType } from "@bufbuild/protobuf";
import { isMessage } from "../wire/guess.ts";
import { accepts, type FieldPlan, type MessagePlan, planOf } from "../wire/plan.ts";
import { writeBytes } from "./bytes.ts";
import {
  attempt,
  enter,
  findType,
  firstStanding,
  type Job,
  loadLast,
  nameOf,
  textAt,
} from "./job.ts";
import { writeNumberedFields } from "./numbered.ts";
import { numberOf, writeScalar } from "./scalars.ts";
import { writeDuration, writeTimestamp } from "./time.ts";

/** The general printer, which these forms call back into. */
export interface Writers {
  message(job: Job, plan: MessagePlan, base: number, depth: number): void;
  members(job: Job, plan: MessagePlan, base: number, depth: number): void;
  value(job: Job, field: FieldPlan, first: number, last: number, depth: number): void;
}

type Form = (job: Job, base: number, plan: MessagePlan, depth: number, write: Writers) => boolean;

const writeWrapper: Form = (job, base, { fields: [field] }) => {
  if (field === undefined) return false;
  loadLast(job, base, 1);
  const holder = field.scalar === ScalarType.BYTES ? job.holder : undefined;
  writeScalar(job, holder ? { ...field, desc: holder.desc } : field);
  return true;
};

const writeCollection: Form = (job, base, { fields: [field] }, depth, write) => {
  if (field === undefined) return false;
  write.value(job, field, base, job.records.size, depth);
  return true;
};

const writeValue: Form = (job, base, plan, depth, write) => {
  const top = job.records.size;
  for (let first = base, last; first < top; first = last) {
    last = job.records.fieldEnd(first, top);
    const field = plan.byNumber.get(job.records.number(first));
    const standing = firstStanding(job, plan, base, first, last);
    if (field === undefined || standing === last) continue;
    write.value(job, field, standing, last, depth);
    if (
      field.scalar === ScalarType.DOUBLE &&
      !Number.isFinite(numberOf(job.cursor, field.scalar))
    ) {
      const subject = `a number in a ${plan.type.typeName}`;
      job.onOddity?.({ kind: "non-finite", offset: job.records.offset(last - 1), subject });
    }
    return true;
  }
  job.onOddity?.({
    kind: "empty-value",
    offset: job.cursor.start,
    subject: `a ${plan.type.typeName}`,
  });
  job.out.ascii("null");
  return true;
};

const writeFieldMask: Form = ({ cursor, records, out }, base) => {
  const paths: string[] = [];
  for (let index = base; index < records.size; index++) {
    records.load(cursor, index);
    const path = textAt(cursor, cursor.start, cursor.end);
    // Any other path would read back from camel case as something else.
    if (path === "" || /[^a-z\d.*_]|_(?![a-z])/.test(path)) return false;
    paths.push(path.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase()));
  }
  out.ascii(`"${paths.join(",")}"`);
  return true;
};

const writeAny: Form = (job, base, { fields: [urlField, valueField] }, depth, write) => {
  if (urlField === undefined || valueField === undefined) return false;
  const { cursor, records, out } = job;
  const top = records.size;
  out.open("{");
  if (top > base) {
    loadLast(job, base, 1);
    const url = textAt(cursor, cursor.start, cursor.end);
    out.key("@type");
    writeScalar(job, urlField);
    const type = findType(job, url);
    loadLast(job, base, 2);
    const { start, end } = cursor;
    const content = (): number => enter(job, start < end ? top - 1 : top, top, depth + 1);
    const named = (plan: MessagePlan): void => {
      if (!FORMS.has(plan.wellKnown ?? "")) return write.members(job, plan, content(), depth + 1);
      out.key("value");
      write.message(job, plan, content(), depth + 1);
    };
    const shown =
      isMessage(cursor, start, end) &&
      attempt(job, () =>
        type ? named(planOf(type)) : writeNumberedFields(job, content(), depth + 1),
      );
    if (!shown) {
      out.key("@value");
      writeBytes(out, job.bytes, nameOf(valueField), cursor.bytes.subarray(start, end));
    }
    records.size = top;
  }
  out.close("}");
  return true;
};

const WRAPPED = [
  "Double",
  "Float",
  "Int64",
  "UInt64",
  "Int32",
  "UInt32",
  "Bool",
  "String",
  "Bytes",
];

const FORMS = new Map<string, Form>([
  ["Any", writeAny],
  ["Timestamp", writeTimestamp],
  ["Duration", writeDuration],
  ["FieldMask", writeFieldMask],
  ["Struct", writeCollection],
  ["ListValue", writeCollection],
  ["Value", writeValue],
  ...WRAPPED.map((name): [string, Form] => [`${name}Value`, writeWrapper]),
]);

/** Writes the listed message in its special form, if it has one that shows all it holds. */
export function writeWellKnown(
  job: Job,
  plan: MessagePlan,
  base: number,
  depth: number,
  write: Writers,
): boolean {
  const form = FORMS.get(plan.wellKnown ?? "");
  if (form === undefined) return false;
  for (let index = base; index < job.records.size; index++) {
    const field = plan.byNumber.get(job.records.number(index));
    if (field === undefined || !accepts(field, job.records.wire(index))) return false;
  }
  return form(job, base, plan, depth, write);
}
