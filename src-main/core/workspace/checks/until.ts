import type { RequestSpec } from "../../settings.ts";
import type { CallEvent } from "../../transport/call.ts";
import { STATUS } from "../../transport/status.ts";

const LONGEST_TIMER_MS = 2 ** 31 - 1;
const ENDED: CallEvent = { type: "end", status: { code: STATUS.OK, message: "" }, trailers: [] };

/** Starts a call and cancels it once `until` is met. That is what was asked for, so it ends OK. */
export async function* callUntil(
  until: RequestSpec["until"],
  start: (signal: AbortSignal) => AsyncIterable<CallEvent>,
  signal: AbortSignal,
): AsyncIterable<CallEvent> {
  const met = new AbortController();
  const timer = until?.seconds
    ? setTimeout(() => met.abort(), Math.min(until.seconds * 1000, LONGEST_TIMER_MS))
    : undefined;
  let left = Math.ceil(until?.messages || Infinity);
  let answered = false;
  try {
    for await (const event of start(AbortSignal.any([signal, met.signal]))) {
      answered ||= event.type === "headers" || event.type === "sent" || event.type === "received";
      if (event.type === "received" && event.messages.length >= left) {
        yield { type: "received", messages: event.messages.slice(0, left) };
        met.abort();
        yield ENDED;
        return;
      }
      if (event.type === "received") left -= event.messages.length;
      const cancelled = event.type === "end" && event.status.code === STATUS.CANCELLED;
      // A call that never got under way has not done what was asked.
      yield cancelled && answered && met.signal.aborted && !signal.aborted ? ENDED : event;
    }
  } finally {
    clearTimeout(timer);
  }
}
