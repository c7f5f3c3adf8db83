import { expireRejected } from "../auth/token-cache.ts";
import { ConnectionFailure, type Trace } from "../connection/trace.ts";
import { warnOnce } from "../connection/warn-once.ts";
import { detailOf } from "../errors.ts";
import type { ConnectionSettings, Interaction } from "../settings.ts";
import { type CallEvent, CANCELLED, type Channel } from "../transport/call.ts";
import type { TracedChannel } from "../transport/channel.ts";
import { STATUS } from "../transport/status.ts";
import { watchEvents } from "../transport/watch-events.ts";
import { outcomeRecorder } from "./latest.ts";
import { warningsOf } from "./warnings.ts";

function isFromServer(event: CallEvent): boolean {
  return event.type === "headers" || (event.type === "end" && event.source !== "client");
}

/** The same channel, whose connection failures come with a diagnosis. */
export function explainFailures(
  channel: TracedChannel,
  settings: ConnectionSettings,
  interaction: Interaction,
): Channel {
  const record = outcomeRecorder(interaction, settings);
  let warned: Trace | undefined;

  function noteWorking(trace: Trace): void {
    record({ worked: trace });
    if (trace !== warned) for (const text of warningsOf(trace)) warnOnce(interaction, text);
    warned = trace;
  }

  async function explained(error: unknown, signal: AbortSignal): Promise<CallEvent> {
    if (!(error instanceof ConnectionFailure)) throw error;
    const worded = await (await import("./explain.ts")).explain(error, signal);
    if (signal.aborted) return { type: "end", ...CANCELLED };
    const report = detailOf(worded, "connection");
    if (report) record({ report });
    throw worded;
  }

  return {
    call: (call, signal) =>
      watchEvents(channel.call(call, signal), {
        onEvent(event) {
          if (channel.trace && isFromServer(event)) noteWorking(channel.trace);
          const isRejected = event.type === "end" && event.status.code === STATUS.UNAUTHENTICATED;
          return isRejected ? expireRejected(call.metadata) : undefined;
        },
        onError: (error) => explained(error, signal),
      }),
    close: () => channel.close(),
  };
}
