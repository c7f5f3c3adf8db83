// What can be read of a message that is cut short or corrupt.
import { MAX_NESTING } from "../../limits.ts";
import { ByteSink } from "./byte-sink.ts";
import { Cursor, LEN } from "./cursor.ts";
import { isText } from "./guess.ts";
import { type FieldPlan, type MessagePlan, planOf } from "./plan.ts";

/** Whether the record that the cursor has just failed on is the start of a message. */
export function isCutMessage(cursor: Cursor, field: FieldPlan | undefined): boolean {
  const { bytes, problem, wire, start, end } = cursor;
  if (problem !== "cut" || wire !== LEN || start === end) return false;
  if (field !== undefined) return field.message !== undefined || field.entry !== undefined;
  if (bytes[start] !== 0x0a && isText(bytes, start, end)) return false;
  const inner = new Cursor(bytes);
  let at = start;
  while (at < end && inner.record(at, end)) at = inner.next;
  return at === end || inner.problem === "cut" || inner.problem === "varint";
}

/** The whole records before the first fault, with those inside the message that it cuts. */
export function salvage(bytes: Uint8Array, type: MessagePlan | undefined): Uint8Array {
  const cursor = new Cursor(bytes);
  const sink = new ByteSink();

  function keep(from: number, plan: MessagePlan | undefined, depth: number): void {
    let at = from;
    while (at < bytes.length && cursor.record(at, bytes.length)) at = cursor.next;
    sink.copy(bytes, from, at);
    const field = plan?.byNumber.get(cursor.number);
    if (at === bytes.length || depth >= MAX_NESTING || cursor.fault().offset !== at) return;
    // A part of a map's entry or of a time would read as a value that was never sent.
    const inner = field?.message && planOf(field.message);
    if (field?.entry || inner?.wellKnown || !isCutMessage(cursor, field)) return;
    const before = sink.length;
    sink.tag(cursor.number, LEN);
    const start = sink.length;
    keep(cursor.start, inner, depth + 1);
    if (sink.length === start) sink.length = before;
    else sink.prefixLength(start);
  }

  keep(0, type, 1);
  return sink.view();
}
