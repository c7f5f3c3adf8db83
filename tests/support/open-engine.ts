import { createEngine } from "#main/engine/engine.ts";

/** An engine as a page reaches it: `ask("area.name", input, onUpdate)`. */
export function openEngine() {
  const engine = createEngine();
  const waiting = new Map();
  let next = 0;
  const session = engine.connect((message) => {
    if (message.type === "restarted") return;
    const { resolve, reject, onUpdate } = waiting.get(message.id);
    if (message.type === "update") onUpdate?.(message.update);
    else if (message.type === "result") resolve(message.result);
    else reject(message.error);
  });
  const ask = (operation: string, input?: unknown, onUpdate?) =>
    new Promise<any>((resolve, reject) => {
      waiting.set(++next, { resolve, reject, onUpdate });
      session.receive({ id: next, operation, input });
    });
  return {
    ask,
    /** Makes a call, and resolves with the first update that `done` accepts. */
    call: (request, done = (update) => update.outcome) =>
      new Promise<any>((resolve, reject) => {
        ask("calls.start", request, (update) => done(update) && resolve(update)).catch(reject);
      }),
    close() {
      session.close();
      engine.close();
    },
  };
}
