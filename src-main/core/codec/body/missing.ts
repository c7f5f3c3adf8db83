// A field whose type is not loaded can be given only as it goes on the wire.
import { ScalarType } from "@bufbuild/protobuf";
import type { MissingType } from "../../schema/link/missing.ts";
import { LEN, VARINT } from "../wire/cursor.ts";
import { type Job, refuse, shown, warnOfChange } from "./job.ts";
import { writeScalar } from "./scalars.ts";
import type { Node } from "./syntax/tree.ts";

const BYTES_FORMS = ["base64", "hex", "file"];

function isBytes(job: Job, node: Node, { kind }: MissingType): boolean {
  if (node.kind === "object") {
    const [only, second] = node.members;
    return job.language === "json" && !second && BYTES_FORMS.includes(only?.key.text ?? "");
  }
  if (node.kind !== "string") return false;
  if (job.language === "text") return true;
  // "DONE" is base64 too, but far more likely the name of an enum's value.
  const mayBeName = kind === "unknown" && /^([A-Z][A-Z\d_]*|[A-Z]?[a-z_]+)$/.test(node.text);
  return !mayBeName && /^[\w+/\s-]*=*$/.test(node.text);
}

/** Writes one value with its tag. In a packed list, `number` is undefined and there is no tag. */
export function writeMissing(
  job: Job,
  type: MissingType,
  number: number | undefined,
  node: Node,
  subject: string,
): void {
  const lead = `${subject} is of type ${type.name}, which is not loaded`;
  const supply = "Add the file that declares it, or its folder as an import path (-I)";
  const isNumber =
    node.kind === "number" ||
    (type.kind === "enum" && node.kind === "string" && /^-?\d+$/.test(node.text));
  if (isNumber ? type.kind === "message" : type.kind === "enum" || !isBytes(job, node, type)) {
    const bytes = job.language === "json" ? 'bytes as {"hex": "…"}' : "bytes as a string";
    const forms = {
      enum: "the value's number",
      message: `the message's ${bytes}`,
      unknown: `an enum value's number, or a message's ${bytes}`,
    };
    const message = `${lead}, so ${shown(job, node)} cannot be encoded.`;
    return refuse(job, node, message, `${supply}. Or give ${forms[type.kind]}.`);
  }
  if (number !== undefined) job.out.tag(number, isNumber ? VARINT : LEN);
  writeScalar(job, isNumber ? ScalarType.INT32 : ScalarType.BYTES, node, subject);
  if (type.kind === "enum") return;
  const how = isNumber ? "the number of an enum's value" : "the bytes of a message, unchecked";
  warnOfChange(job, node, `${lead}, so this is sent as ${how}.`, `${supply}.`);
}
