// Reads a number at a plain path straight from the wire, which is many times quicker than
// decoding each message of a long stream for CEL.
import { type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { fieldNamed } from "../../../core/client/checks/field-names.ts";
import { numberOf } from "../../../core/codec/print/scalars.ts";
import { Cursor, LEN } from "../../../core/codec/wire/cursor.ts";
import { type FieldPlan, planOf } from "../../../core/codec/wire/plan.ts";
import { heldAs } from "./fields.ts";

interface Step {
  field: FieldPlan;
  /** For a list. */
  index: number | undefined;
}

function stepsTo(root: DescMessage, path: string): Step[] | undefined {
  if (!/^message(\.\w+(\[\d+\])?)+$/.test(path)) return undefined;
  const steps: Step[] = [];
  let type: DescMessage | undefined = root;
  for (const [, name = "", index] of path.matchAll(/\.(\w+)(?:\[(\d+)\])?/g)) {
    if (!type || heldAs(type).kind !== "message") return undefined;
    const field: FieldPlan | undefined = planOf(type).byNumber.get(
      fieldNamed(type, name)?.number ?? 0,
    );
    if (!field || field.oneof || field.shape !== (index ? "list" : "single")) return undefined;
    if (field.message ? field.wire !== LEN : index) return undefined;
    steps.push({ field, index: index === undefined ? undefined : Number(index) });
    type = field.message;
  }
  const last = steps.at(-1)?.field;
  const isNumber = last && last.wire !== LEN && !last.enum && last.scalar !== ScalarType.BOOL;
  return isNumber ? steps : undefined;
}

/** None for any other expression. The reader gives nothing for a message that CEL must judge. */
export function wireNumber(
  type: DescMessage,
  path: string,
): ((message: Uint8Array) => number | undefined) | undefined {
  const steps = stepsTo(type, path);
  if (!steps) return undefined;
  const cursor = new Cursor(new Uint8Array());

  return (message) => {
    cursor.bytes = message;
    let [start, end] = [0, message.length];
    for (const { field, index } of steps) {
      let [found, seen] = [-1, 0];
      for (let at = start; at < end; at = cursor.next) {
        if (!cursor.record(at, end)) return undefined;
        if (cursor.number !== field.number) continue;
        if (cursor.wire !== field.wire) return undefined;
        if (seen++ === (index ?? 0)) found = at;
      }
      if (found === -1) return field.implicit && field.scalar !== undefined ? 0 : undefined;
      if (index === undefined && seen > 1) return undefined;
      cursor.record(found, end);
      ({ start, end } = cursor);
    }
    return Number(numberOf(cursor, steps.at(-1)?.field.scalar));
  };
}
