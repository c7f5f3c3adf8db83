import { once } from "node:events";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { fromReport } from "#main/core/errors.ts";
import { resolveBinding } from "#main/http/listen.ts";
import { createFixedHandler, type FixedOptions } from "#main/web/fixed.ts";
import { startWebServer } from "#main/web/server.ts";

/** A fixed page's server, which ends with the test. Gives its URL. */
export async function webFor(
  address: string,
  options: Partial<Omit<FixedOptions, "settings">> & { settings?: object } = {},
) {
  const settings = { address, ...options.settings };
  const handler = await createFixedHandler({ interaction: {}, ...options, settings });
  const server = await startWebServer(handler, await resolveBinding(), 0);
  onTestFinished(server.stop);
  return server.url;
}

/** Opens the page's socket. `heard` is all that the server has said on it. */
export async function dial(url: string, headers: Record<string, string> = {}) {
  const socket = new WebSocket(url.replace(/\/(\?|$)/, "/socket$1"), { headers });
  const heard: string[] = [];
  socket.on("message", (data) => heard.push(String(data)));
  await once(socket, "message");
  let lastId = 0;

  /** Gives the result, or the first update that `isLast` accepts. */
  function invoke(operation: string, input?: unknown, isLast = (_: any) => false) {
    const id = ++lastId;
    socket.send(JSON.stringify({ id, operation, input }));
    return new Promise<any>((resolve, reject) => {
      socket.setMaxListeners(0).on("message", (data) => {
        const message = JSON.parse(String(data));
        if (message.id !== id) return;
        if (message.type === "error") reject(fromReport(message.error));
        else if (message.type === "result") resolve(message.result);
        else if (isLast(message.update)) resolve(message.update);
      });
    });
  }

  /** Makes a call, and gives its first reply. */
  async function call(spec: object, origin?: object) {
    const { id, outcome } = await invoke("calls.start", { spec, origin }, (state) => state.outcome);
    if (outcome.type === "failed") throw fromReport(outcome.error);
    const view = { emitDefaults: false, protoNames: false };
    return JSON.parse(await invoke("calls.whole", { id, index: 0, view }));
  }

  return { socket, heard, greeting: JSON.parse(heard[0]), invoke, call };
}
