// A MessageSet holds each extension as a group 1, with its number in field 2 and its bytes in 3.
import { GROUP, LEN, VARINT } from "../wire/cursor.ts";
import { fieldOf, type MessagePlan } from "../wire/plan.ts";
import { enter, type Job } from "./job.ts";

const MOST_FIELD_NUMBER = 2 ** 29 - 1;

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
    const number = cursor.high === 0 && cursor.low <= MOST_FIELD_NUMBER ? cursor.low : 0;
    if (fieldOf(plan, number, job.types.registry))
      records.replace(index, number, LEN, records.offset(item + 1));
    else job.want("extensions", plan.type.typeName);
  }
  records.sort(base);
}
