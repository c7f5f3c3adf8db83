import { expect, onTestFinished } from "vitest";
import type { RequestSpec } from "#main/core/settings.ts";
import type { ViewOptions } from "#main/engine/calls/state.ts";
import { openEngine } from "#support/engine.ts";
import { startStoreServer } from "#support/store-server.ts";
import { openCall, PATIENCE, view as plainView } from "./open-call.ts";

type Server = Awaited<ReturnType<typeof startStoreServer>>;
let shared: Promise<Server> | undefined;

export const stopStore = async () => (await shared)?.stop();

/** A call that gets these replies: `Get` for one, and `Watch` for any other number. */
export async function storeCall(
  replies: (object | string)[],
  { end = true, ...spec }: RequestSpec & { end?: boolean } = {},
  engine = openEngine(),
) {
  const server = await (shared ??= startStoreServer());
  const method = replies.length === 1 ? "Get" : "Watch";
  const open = await openCall(
    { address: server.address, schema: { protos: [server.proto] }, method, ...spec },
    engine,
  );
  const { more } = await server.answer(replies, { end });
  await expect
    .poll(() => open.state().count - open.state().sentCount, PATIENCE)
    .toBe(replies.length);
  if (end) await open.ended();
  const leave = new AbortController();
  onTestFinished(() => leave.abort());
  const { calls, id } = open;
  const of = (view: Partial<ViewOptions> = {}, index = 0) => ({
    id,
    index,
    view: { ...plainView, ...view },
  });

  return {
    ...{ ...open, more, of, signal: leave.signal },
    text: async (view?: Partial<ViewOptions>) => (await calls.detail(of(view))).text,
    /** The place of the first line that holds `words`. */
    async at(words: string, view?: Partial<ViewOptions>, index = 0) {
      const offset = (await calls.detail(of(view, index))).text.indexOf(words);
      expect(offset).not.toBe(-1);
      return { of: of(view, index), offset };
    },
    async matches(query: string) {
      const progress = await open.filter(query);
      return { ...progress(), indexes: (await open.rows(0, 100, true)).map(({ index }) => index) };
    },
  };
}
