// The page's state over a real engine, with nothing drawn.
import { onTestFinished, vi } from "vitest";

/** Each call is a new start of the app, in the same home. */
export async function startState() {
  vi.resetModules();
  const engine = (await import("#main/engine/engine.ts")).createEngine();
  const plain = (value: unknown) => JSON.parse(JSON.stringify(value));
  const events = new EventTarget();
  let listener: (message: unknown) => void;
  const session = engine.connect((message) => listener(plain(message)));
  let isRunning = true;
  const wirecall = {
    restricted: false,
    send: (message: unknown) => isRunning && session.receive(message),
    onMessage: (given) => (listener = (message) => isRunning && given(message)),
  };
  vi.stubGlobal("window", { wirecall });
  vi.stubGlobal("document", { activeElement: null });
  vi.stubGlobal("addEventListener", events.addEventListener.bind(events));
  function quit() {
    isRunning = false;
    session.close();
    engine.close();
  }
  onTestFinished(quit);

  const state = {
    ...(await import("#renderer/bridge/engine.ts")),
    ...(await import("#renderer/shell/tabs.ts")),
    ...(await import("#renderer/state/address.ts")),
    ...(await import("#renderer/state/calls.ts")),
    ...(await import("#renderer/state/file-tabs.ts")),
    ...(await import("#renderer/state/inheritance.ts")),
    ...(await import("#renderer/state/reopening.ts")),
    ...(await import("#renderer/state/schema.ts")),
    ...(await import("#renderer/state/scope.ts")),
    ...(await import("#renderer/state/servers.ts")),
    ...(await import("#renderer/features/drafts/drafts.ts")),
    ...(await import("#renderer/features/servers/remembering.ts")),
    ...(await import("#renderer/features/workspace/moving.ts")),
    ...(await import("#renderer/features/workspace/opening.ts")),
  };
  state.followScope();
  state.followTabs();
  state.followAddresses();
  await Promise.all([state.loadServers(), state.restoreTabs()]);
  state.rememberServers();
  events.dispatchEvent(new Event("pointerdown"));

  const tab = () => state.currentRequest()!;
  const until = (holds: () => unknown) => vi.waitUntil(holds, { timeout: 20_000, interval: 10 });
  const settled = () =>
    until(() => state.scopeOf(tab()).ready && state.activeSchema.state.status !== "loading");
  /** Replaces the address key by key. */
  function type(address: string) {
    for (let at = 0; at <= address.length; at++) state.typeAddress(tab().id, address.slice(0, at));
  }

  return {
    ...state,
    quit,
    tab,
    until,
    settled,
    type,
    set: (changes: object) => state.updateSpec(tab().id, changes),
    /** Types an address, and presses Enter. */
    async connect(address: string) {
      await settled();
      type(address);
      await state.settleAddress(tab().id);
      await state.reloadSchema();
    },
    /** Sends the tab as an Echo, and resolves with the call once it has ended. */
    async echo() {
      const { id } = tab();
      const before = state.callOf(id);
      state.updateSpec(id, { method: "playground.v1.Playground/Echo" });
      await state.send(id);
      await until(() => state.callOf(id) !== before && state.callOf(id)?.running === false);
      return state.callOf(id)!;
    },
  };
}
