// The engine's thread. No decode or schema load in here can hold up the window.
import { parentPort } from "node:worker_threads";
import { createEngine, type Session } from "../engine/engine.ts";

export type ToWorker = { type: "message"; message: unknown } | { type: "page-gone" | "close" };

const engine = createEngine();
const connect = (): Session => engine.connect((message) => parentPort?.postMessage(message));
let session = connect();

parentPort?.on("message", (event: ToWorker) => {
  if (event.type === "message") return session.receive(event.message);
  session.close();
  if (event.type === "page-gone") {
    session = connect();
  } else {
    // The thread ends by itself once its last write has.
    engine.close();
    parentPort?.unref();
  }
});
