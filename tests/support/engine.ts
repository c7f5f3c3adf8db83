import { onTestFinished } from "vitest";
import { fromReport } from "#main/core/errors.ts";
import type { Contract, InvokeOptions } from "#main/engine/contract.ts";
import { createEngine } from "#main/engine/engine.ts";
import type { FromEngine } from "#main/engine/protocol.ts";

/** An engine for one test, driven through JSON as a page drives it. `leave` is a page reload. */
export function openEngine() {
  const engine = createEngine();
  const listeners = new Map<number, (message: FromEngine) => void>();
  const plain = (value: unknown) => JSON.parse(JSON.stringify(value));
  const session = engine.connect(
    (message) => "id" in message && listeners.get(message.id)?.(plain(message)),
  );
  onTestFinished(() => {
    session.close();
    engine.close();
  });

  function invoke(
    operation: string,
    input: unknown,
    { signal, onUpdate }: InvokeOptions<unknown> = {},
  ) {
    const id = listeners.size + 1;
    signal?.addEventListener("abort", () => session.receive({ id, cancel: true }));
    return new Promise((resolve, reject) => {
      listeners.set(id, (message) => {
        if (message.type === "update") onUpdate?.(message.update);
        if (message.type === "result") resolve(message.result);
        if (message.type === "error") reject(fromReport(message.error));
      });
      session.receive(plain({ id, operation, input }));
    });
  }

  const area = (name: string) =>
    new Proxy({}, { get: (_, member: string) => invoke.bind(null, `${name}.${member}`) });
  const api = new Proxy({}, { get: (_, name: string) => area(name) }) as Contract;
  return { api, invoke, leave: () => session.close() };
}

/** Makes a call, and resolves with the first update that has an outcome, or a review. */
export function callUntil(api: Contract, request, part: "outcome" | "review" = "outcome") {
  return new Promise<any>((resolve, reject) => {
    const onUpdate = (update) => update[part] && resolve(update);
    api.calls.start(request, { onUpdate }).catch(reject);
  });
}
