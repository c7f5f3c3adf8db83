import { expect } from "vitest";
import type { RequestSpec } from "#main/core/settings.ts";
import type { CallState, FilterProgress } from "#main/engine/calls/state.ts";
import { openEngine } from "#support/engine.ts";

export const view = { emitDefaults: false, protoNames: false };
export const PATIENCE = { timeout: 30_000, interval: 10 };

/** Starts a call as a page does, and gives the steps that read it. */
export async function openCall(spec: RequestSpec, engine = openEngine()) {
  const { calls } = engine.api;
  const request = { spec };
  const updates: CallState[] = [];
  await new Promise((begun, failed) => {
    calls.start(request, { onUpdate: (state) => begun(updates.push(state)) }).catch(failed);
  });
  const { id } = updates[0];
  const state = () => updates.at(-1)!;
  const rows = (from: number, count: number, filtered = false) =>
    calls.rows({ id, from, count, filtered, view });
  return {
    ...{ calls, id, request, updates, state, rows, api: engine.api, leave: engine.leave },
    previews: async () => (await rows(0, 100)).map(({ preview }) => preview),
    counted: (count: number) => expect.poll(() => state().count, PATIENCE).toBe(count),
    async ended() {
      await expect.poll(() => state().outcome, PATIENCE).toBeDefined();
      return state().outcome!;
    },
    async filter(query: string) {
      let progress: FilterProgress | undefined;
      await new Promise((begun, failed) => {
        calls
          .filter({ id, query, view }, { onUpdate: (now) => begun((progress = now)) })
          .catch(failed);
      });
      await expect.poll(() => progress?.scanned, PATIENCE).toBe(state().count);
      return () => progress!;
    },
  };
}
