import { detailOf, fromReport, WirecallError } from "#main/core/errors.ts";
import type { Contract, InvokeOptions } from "#main/engine/contract.ts";
import { host } from "./host.ts";

interface Pending {
  resolve(result: unknown): void;
  reject(error: WirecallError): void;
  onUpdate?: (update: unknown) => void;
}

const pending = new Map<number, Pending>();
const restartListeners = new Set<(reason: string) => void>();
// A reloaded page must not take a late reply to the page before it for its own.
let nextId = Date.now() * 1000;

function restarted(reason: string): void {
  const error = new WirecallError("internal", `Wirecall's engine stopped. ${reason}`, {
    fix: "It has been started again, and your drafts are safe. Try once more.",
    detail: { restarted: true },
  });
  for (const lost of [...pending.values()]) lost.reject(error);
  for (const listener of [...restartListeners]) listener(reason);
}

host.onMessage((message) => {
  if (message.type === "restarted") return restarted(message.reason);
  const waiting = pending.get(message.id);
  if (message.type === "update") waiting?.onUpdate?.(message.update);
  else if (message.type === "result") waiting?.resolve(message.result);
  else waiting?.reject(fromReport(message.error));
});

function invoke(operation: string, input: unknown, options: InvokeOptions<unknown> = {}): unknown {
  const { signal, onUpdate } = options;
  const id = nextId++;
  let abort = (): void => {};
  return new Promise((resolve, reject) => {
    abort = () => {
      if (pending.delete(id)) host.send({ id, cancel: true });
      reject(new WirecallError("cancelled", "Cancelled."));
    };
    if (signal?.aborted) return abort();
    signal?.addEventListener("abort", abort);
    pending.set(id, { resolve, reject, onUpdate });
    // Through JSON, so that IPC and a WebSocket deliver the same, and Svelte's proxies can pass.
    const plain: unknown = input === undefined ? undefined : JSON.parse(JSON.stringify(input));
    host.send({ id, operation, input: plain });
  }).finally(() => {
    pending.delete(id);
    signal?.removeEventListener("abort", abort);
  });
}

const named = <T>(member: (name: string) => unknown): T =>
  new Proxy({}, { get: (_, name: string) => member(name) }) as T;

/** The engine's operations, as `engine.area.name(input, { signal, onUpdate })`. */
export const engine: Contract = named((area) =>
  named(
    (name) => (input: unknown, options?: InvokeOptions<unknown>) =>
      invoke(`${area}.${name}`, input, options),
  ),
);

/** Says when the engine has died and another has taken over. Returns a function that stops it. */
export function onRestart(listener: (reason: string) => void): () => void {
  restartListeners.add(listener);
  return () => restartListeners.delete(listener);
}

export function lostToRestart(error: unknown): boolean {
  return detailOf(error, "internal")?.restarted === true;
}

/** Runs a subscription, and opens it again each time that the engine restarts. */
export async function keepOpen(subscribe: () => Promise<unknown>): Promise<void> {
  for (;;) {
    try {
      return void (await subscribe());
    } catch (error) {
      if (!lostToRestart(error)) throw error;
    }
  }
}
