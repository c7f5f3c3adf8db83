import { z } from "zod";
import { WirecallError } from "../../core/errors.ts";
import type { EngineContext } from "../context.ts";
import { type Invocation, operation, throttle, untilAborted } from "../operation.ts";
import type { HistoryEntry, HistorySummary } from "./entry.ts";
import { historyOf } from "./store.ts";

const CHANGES_APART_MS = 200;
const anEntry = z.object({ id: z.string().min(1) });

function summaryOf(entry: HistoryEntry): HistorySummary {
  const { id, time, method, kind, address, name, environment, status, elapsedMs } = entry;
  return { id, time, method, kind, address, name, environment, status, elapsedMs };
}

export function createArea(context: EngineContext) {
  const history = historyOf(context);
  return {
    /** The newest `count` calls that match, and whether there are more. */
    list: operation(
      z.object({ query: z.string(), count: z.int().min(1) }),
      async ({ query, count }, { signal }) => {
        const calls: HistorySummary[] = [];
        for await (const entry of history.entries(query)) {
          signal.throwIfAborted();
          if (calls.length === count) return { calls, more: true };
          calls.push(summaryOf(entry));
        }
        return { calls, more: false };
      },
    ),
    read: operation(anEntry, async ({ id }) => {
      for await (const entry of history.entries(id)) if (entry.id === id) return entry;
      throw new WirecallError("not-found", "The call is no longer in the history.");
    }),
    remove: operation(anEntry, ({ id }) => history.remove(id)),
    clear: operation(z.void(), () => history.clear()),
    /** Says when the history has changed. */
    watch: operation(z.void(), (_, { signal, update }: Invocation<null>) => {
      const push = throttle(() => update(null), CHANGES_APART_MS);
      history.watch(() => push.request(), signal);
      return untilAborted(signal);
    }),
  };
}
