import { Cursor, LEN } from "../../core/codec/wire/cursor.ts";
import { planOf } from "../../core/codec/wire/plan.ts";
import type { DescMessage } from "@bufbuild/protobuf";
import { bufferOf } from "./bytes/readings.ts";

/** Less than this leaves room enough in a row for what follows. */
const LEAST_SHARED_BYTES = 16;

const equalBytes = (a: Uint8Array, b: Uint8Array): number => {
  let count = 0;
  for (let at = Math.min(a.length, b.length, 4096); at-- > 0;) if (a[at] === b[at]) count++;
  return count;
};

/**
 * The length of the fields that a message starts with and that its neighbour has all but alike,
 * such as the header of every etcd reply. It is 0 unless something else tells the two apart.
 */
export function sharedStart(type: DescMessage, message: Uint8Array, neighbour: Uint8Array): number {
  const plan = planOf(type);
  const [own, other] = [new Cursor(message), new Cursor(neighbour)];
  let [at, otherAt] = [0, 0];
  while (!plan.wellKnown && at < message.length && otherAt < neighbour.length) {
    if (!own.record(at, message.length) || !other.record(otherAt, neighbour.length)) break;
    const field = plan.byNumber.get(own.number);
    if (own.number !== other.number || field?.shape !== "single" || field.oneof) break;
    const [a, b] = [
      message.subarray(own.start, own.end),
      neighbour.subarray(other.start, other.end),
    ];
    // A header has a counter or a time among what stays the same.
    const isAlike =
      field.message && own.wire === LEN ? equalBytes(a, b) * 2 > a.length : bufferOf(a).equals(b);
    // The last field is what the message is about, however like its neighbour's.
    if (!isAlike || own.next === message.length) break;
    [at, otherAt] = [own.next, other.next];
  }
  const differs = !bufferOf(message.subarray(at)).equals(neighbour.subarray(otherAt));
  return at >= LEAST_SHARED_BYTES && differs ? at : 0;
}
