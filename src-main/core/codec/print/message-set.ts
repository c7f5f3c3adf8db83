// A MessageSet holds each extension as a group 1, with its number in field 2 and its bytes in 3.
import { GROUP, LEN, MAX_FIELD_NUMBER, VARINT } from "../wire/cursor.ts";
import { fieldOf, isExtensionNumber, type MessagePlan } from "../wire/plan.ts";
import { enter, type Job } from "./job.ts";

/** Lists each item of a known extension as that extension's own record. The others stay groups. */
export function openMessageSet(job: Job, plan: MessagePlan, base: number, depth: number): void {
  const { cursor, records } = job;
  const top = records.size;
  for (let index = base; index < top; index++) {
    if (records.number(index) !== 1 || records.wire(index) !== GROUP) continue;
    const item = enter(job, index, index + 1, depth + 1);
    const has = (at: number, number: number, wire: number): boolean =>
      records.number(item + at) === number && records.wire(item + at) === wire;
    const isPlain = records.size === item + 2 && has(0, 2, VARINT) && has(1, 3, LEN);
    records.size = top;
    if (!isPlain) continue;
    records.load(cursor, item);
    const number = cursor.high === 0 && cursor.low <= MAX_FIELD_NUMBER ? cursor.low : 0;
    // While the server is asked for it, it is not yet an unknown field.
    const isNamed =
      fieldOf(plan, number, job.types.registry) !== undefined ||
      (isExtensionNumber(plan.type, number) && job.want("extensions", plan.type.typeName));
    if (isNamed) records.replace(index, number, LEN, records.offset(item + 1));
  }
  records.sort(base);
}
