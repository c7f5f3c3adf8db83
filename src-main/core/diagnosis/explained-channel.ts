import { expireRejected } from "../auth/token-cache.ts";
import { ConnectionFailure, type Trace } from "../connection/trace.ts";
import { warnOnce } from "../connection/warn-once.ts";
import { detailOf } from "../errors.ts";
import type { ConnectionSettings, Interaction } from "../settings.ts";
import { type CallEvent, CANCELLED, type Channel } from "../transport/call.ts";
import type { TracedChannel } from "../transport/channel.ts";
import { STATUS } from "../transport/status.ts";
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

  return {
    async *call(call, signal) {
      try {
        for await (const event of channel.call(call, signal)) {
          if (channel.trace && isFromServer(event)) noteWorking(channel.trace);
          if (event.type === "end" && event.status.code === STATUS.UNAUTHENTICATED) {
            await expireRejected(call.metadata);
          }
          yield event;
        }
      } catch (error) {
        if (!(error instanceof ConnectionFailure)) throw error;
        const explained = await (await import("./explain.ts")).explain(error, signal);
        if (signal.aborted) return yield { type: "end", ...CANCELLED };
        const report = detailOf(explained, "connection");
        if (report) record({ report });
        throw explained;
      }
    },
    close: () => channel.close(),
  };
}
