import { isUtf8 } from "node:buffer";
import { type DescEnum, ScalarType } from "@bufbuild/protobuf";
import { nearestNames } from "../../suggest.ts";
import { writeBytes } from "./bytes.ts";
import { advise, type Job, misnamed, mismatch, refuse, shown, warnOfChange } from "./job.ts";
import {
  INT32,
  INT64,
  type Range,
  readFloat,
  readInteger,
  roundedTo,
  UINT32,
  UINT64,
} from "./numbers.ts";
import { excerpt, isLeaf, isNull, type Leaf, type Node } from "./syntax/tree.ts";

type IntegerType = { range: Range; as: "varint" | "zigzag" | "fixed32" | "fixed64" };

export const INTEGER_TYPES: Partial<Record<ScalarType, IntegerType>> = {
  [ScalarType.INT32]: { range: INT32, as: "varint" },
  [ScalarType.UINT32]: { range: UINT32, as: "varint" },
  [ScalarType.INT64]: { range: INT64, as: "varint" },
  [ScalarType.UINT64]: { range: UINT64, as: "varint" },
  [ScalarType.SINT32]: { range: INT32, as: "zigzag" },
  [ScalarType.SINT64]: { range: INT64, as: "zigzag" },
  [ScalarType.FIXED32]: { range: UINT32, as: "fixed32" },
  [ScalarType.SFIXED32]: { range: INT32, as: "fixed32" },
  [ScalarType.FIXED64]: { range: UINT64, as: "fixed64" },
  [ScalarType.SFIXED64]: { range: INT64, as: "fixed64" },
};

const TEXT_BOOLS = /^(?:(true|True|t|1)|false|False|f|0)$/;

export function scalarName(type: ScalarType): string {
  return ScalarType[type].toLowerCase();
}

/** JSON takes a number in quotes too. */
function numberText(job: Job, node: Node): string {
  if (node.kind === "number") return node.text;
  return node.kind === (job.language === "json" ? "string" : "word") ? (node as Leaf).text : "";
}

function writeInteger(job: Job, type: ScalarType, node: Node, subject: string): void {
  const { range, as } = INTEGER_TYPES[type] as IntegerType;
  const value = readInteger(numberText(job, node), job.language);
  if (value === undefined) {
    const digits = node.kind === "string" ? node.text.replace(/[\s_]|^\+/g, "") : "";
    const meant = /^-?\d+$/.test(digits) ? digits : undefined;
    const cure = meant && job.language === "json" ? `"${meant}"` : meant;
    return mismatch(job, node, subject, `a whole number (${scalarName(type)})`, cure);
  }
  const isSmall = typeof value === "number" && value >= 0 && value <= 0x7fffffff;
  if (isSmall || (value >= range[0] && value <= range[1])) return job.out[as](value);
  const fix = `${scalarName(type)} holds ${range[0]} to ${range[1]}.`;
  refuse(job, node, `${shown(job, node)} is out of range for ${subject}.`, fix);
}

function writeFloat(job: Job, type: ScalarType, node: Node, subject: string): void {
  const text = numberText(job, node);
  const read = readFloat(text, job.language);
  if (read === undefined) return mismatch(job, node, subject, `a number (${scalarName(type)})`);
  const isFloat = type === ScalarType.FLOAT;
  const value = isFloat ? Math.fround(read.value) : read.value;
  if (!read.named && !Number.isFinite(value)) {
    const fix = `${scalarName(type)} holds up to ±${isFloat ? "3.4028235e38" : Number.MAX_VALUE}.`;
    return refuse(job, node, `${shown(job, node)} is out of range for ${subject}.`, fix);
  }
  const rounded = job.notesChanges && !read.named ? roundedTo(text, value, isFloat) : undefined;
  if (rounded) {
    const message = `A ${scalarName(type)} cannot hold every digit: ${shown(job, node)} is sent as ${rounded}.`;
    warnOfChange(job, node, message);
  }
  if (isFloat) job.out.float(value);
  else job.out.double(value);
}

function writeBool(job: Job, node: Node, subject: string): void {
  const text = isLeaf(node) ? node.text : "";
  if (job.language === "text" ? node.kind !== "string" : node.kind === "word") {
    const match = TEXT_BOOLS.exec(text);
    if (match) return job.out.varint(match[1] ? 1 : 0);
  }
  const meant = /^(?:(true|yes|1)|false|no|0)$/i.exec(text);
  mismatch(job, node, subject, "true or false", meant ? String(Boolean(meant[1])) : undefined);
}

export function writeString(job: Job, node: Node, subject: string): void {
  if (node.kind !== "string") {
    return mismatch(
      job,
      node,
      subject,
      "a string",
      isLeaf(node) && !isNull(node) ? `"${node.text}"` : undefined,
    );
  }
  if (node.bytes) {
    if (isUtf8(node.bytes)) return job.out.bytes(node.bytes);
    return refuse(job, node, `${subject} takes UTF-8 text, and these bytes are not.`);
  }
  if (job.out.string(node.text)) return;
  if (job.numbered) {
    // The printer writes a byte that is not UTF-8 as U+DC00 plus the byte.
    const parts = node.text.split(/([\udc80-\udcff])/u);
    const bytes = parts.map((part, at) =>
      at % 2 ? Buffer.of(part.charCodeAt(0) & 0xff) : Buffer.from(part),
    );
    return job.out.bytes(Buffer.concat(bytes));
  }
  const fix = "An escape from \\ud800 to \\udfff needs its other half.";
  refuse(job, node, `${subject} holds half of a character, which UTF-8 cannot carry.`, fix);
}

/** Writes a value without its tag. */
export function writeScalar(job: Job, type: ScalarType, node: Node, subject: string): void {
  if (type === ScalarType.STRING) writeString(job, node, subject);
  else if (type === ScalarType.BOOL) writeBool(job, node, subject);
  else if (type === ScalarType.BYTES) writeBytes(job, node, subject);
  else if (type === ScalarType.DOUBLE || type === ScalarType.FLOAT)
    writeFloat(job, type, node, subject);
  else writeInteger(job, type, node, subject);
}

type EnumValue = DescEnum["values"][number];
const valuesByName = new WeakMap<DescEnum, Map<string, EnumValue>>();

export function enumValueNamed(type: DescEnum, name: string): EnumValue | undefined {
  let values = valuesByName.get(type);
  if (!values)
    valuesByName.set(type, (values = new Map(type.values.map((value) => [value.name, value]))));
  return values.get(name);
}

export function writeEnum(job: Job, type: DescEnum, node: Node, subject: string): void {
  const isJson = job.language === "json";
  if (isJson && isNull(node) && type.typeName === "google.protobuf.NullValue") {
    job.out.varint(0);
  } else if (
    node.kind === "number" ||
    (isJson && node.kind === "string" && /^-?\d+$/.test(node.text))
  ) {
    writeInteger(job, ScalarType.INT32, node, subject);
    if (job.advise && !type.values.some(({ number }) => number === Number(node.text))) {
      advise(job, "warning", node, `${type.typeName} has no value with the number ${node.text}.`);
    }
  } else if (isLeaf(node) && node.kind === (isJson ? "string" : "word")) {
    const value = enumValueNamed(type, node.text);
    if (value === undefined) unknownValue(job, type, node);
    else job.out.varint(value.number);
    if (value?.deprecated) advise(job, "deprecated", node, `${value.name} is deprecated.`);
  } else {
    const meant = node.kind === "string" ? enumValueNamed(type, node.text)?.name : undefined;
    mismatch(job, node, subject, `a value of ${type.typeName}`, meant);
  }
}

function unknownValue(job: Job, type: DescEnum, leaf: Leaf): void {
  const all = type.values.map(({ name }) => name);
  // People leave out the prefix that every value shares.
  const ending = `_${leaf.text.toUpperCase()}`;
  const ends = all.filter((name) => name.toUpperCase().endsWith(ending)).slice(0, 3);
  const near = ends.length > 0 ? ends : nearestNames(leaf.text, all);
  const message = `${type.typeName} has no value "${excerpt(leaf.text)}".`;
  misnamed(job, leaf, message, { near, all, are: "values" });
}
