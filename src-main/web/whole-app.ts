import { createEngine } from "../engine/engine.ts";
import type { WebHandler } from "../http/handlers.ts";
import { servePage, type PageOptions } from "./handler.ts";
import type { Backend } from "./sockets.ts";

/**
 * The whole app, whose first page opens `paths`. A page has all of the user's rights, so this
 * belongs on loopback alone.
 */
export function createWholeAppHandler(options: PageOptions, paths: string[]): Promise<WebHandler> {
  const engine = createEngine();
  const unopened = [...paths];
  const backend: Backend = {
    greeting: () => ({ paths: unopened.splice(0) }),
    connect: (_, send) => engine.connect(send),
    close: () => engine.close(),
  };
  return servePage(backend, options);
}
