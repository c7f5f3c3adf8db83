// One address may lead to several back ends, by the metadata of a call. Each has its own routes.
import type { Client } from "../core/client/pool.ts";
import type { PrintOptions } from "../core/codec/print/message.ts";
import { reflects, routingKey } from "../core/sharing.ts";
import type { Log } from "./log.ts";
import { createRoutes, type Routes } from "./routes.ts";

const MAX_BACKENDS = 64;

export interface Backends {
  routesFor(client: Client): Routes;
  /** Makes the next request to each check its schema first. */
  doubt(): void;
  close(): void;
}

export function createBackends(print: PrintOptions, log: Log): Backends {
  const known = new Map<string, Routes>();
  // Each caller with a token of its own counts as a back end, which must not flood the log.
  const quiet = { error: log.error, info: log.debug };
  return {
    routesFor({ settings }) {
      const key = reflects(settings) ? routingKey(settings) : "";
      const routes = known.get(key) ?? createRoutes(print, known.size === 0 ? log : quiet);
      if (known.size > 1) known.delete(key);
      known.set(key, routes);
      for (const [oldKey, oldest] of known) {
        if (known.size <= MAX_BACKENDS) break;
        oldest.close();
        known.delete(oldKey);
      }
      return routes;
    },
    doubt: () => known.forEach((routes) => routes.doubt()),
    close: () => known.forEach((routes) => routes.close()),
  };
}
