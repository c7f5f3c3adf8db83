import type { FinishedCall } from "../calls/state.ts";
import type { EngineContext } from "../context.ts";

/** What the response pane shows of a call's checks and captures. */
export type CallReview = undefined;

/** Runs once a call from the window has ended: history, checks and captures. */
export function afterCall(_context: EngineContext, _call: FinishedCall): Promise<CallReview> {
  return Promise.resolve(undefined);
}
