// The upstream's methods, kept in step with its schema.
import type { DescMethod } from "@bufbuild/protobuf";
import type { Client } from "../core/client/pool.ts";
import { createPrinter, type Printer, type PrintOptions } from "../core/codec/print/message.ts";
import { formatPlace, messageOf, toReport, WirecallError } from "../core/errors.ts";
import { fingerprintOf, watchSchema } from "../core/schema/changes.ts";
import { kindOf, pathOf, type Schema } from "../core/schema/schema.ts";
import { plural } from "../core/text.ts";
import type { CallKind } from "../core/transport/call.ts";
import type { Log } from "./log.ts";

/** A server's schema is checked again after this long, and no longer trusted after twice that. */
const FRESH_MS = 2000;
/** Bad requests cause a check at most this often. */
const RECHECK_MS = 200;
/** A big schema is checked less often, so that checks take a small share of the time. */
const CHECK_SHARE = 0.02;

export interface Route {
  /** `pkg.Service/Method`. */
  path: string;
  kind: CallKind;
  method: DescMethod;
  schema: Schema;
  printer: Printer;
}

/** One version of the schema. */
export interface RouteTable {
  schema: Schema;
  find(path: string): Route | Promise<Route>;
}

export interface Routes {
  /** `client` supplies the metadata, if the server must be asked. */
  current(client: Client): RouteTable | Promise<RouteTable>;
  /** After a request that did not fit: the newer table, if the schema has changed. */
  newerThan(table: RouteTable, client: Client): Promise<RouteTable | undefined>;
  /** Makes the next request check first, as a server that was away may be another version. */
  doubt(): void;
  close(): void;
}

function createTable(schema: Schema, print: PrintOptions): RouteTable {
  const known = new Map<string, Route>();
  async function link(path: string): Promise<Route> {
    const method = await schema.method(path);
    // A short name would stop working on the day that a second service has it too.
    if (pathOf(method) !== path) {
      const fix = `Did you mean ${pathOf(method)}?`;
      throw new WirecallError("not-found", `There is no method ${path}.`, { fix });
    }
    const printer = createPrinter(method.output, schema, { ...print, indent: 0 });
    const route = { path, kind: kindOf(method), method, schema, printer };
    known.set(path, route);
    return route;
  }
  return { schema, find: (path) => known.get(path) ?? link(path) };
}

export function createRoutes(print: PrintOptions, log: Log): Routes {
  let table: RouteTable | undefined;
  let fingerprint = "";
  let loading: Promise<RouteTable> | undefined;
  let watching = new AbortController();
  let checkedAt = -Infinity;
  let tookMs = 0;
  let isDoubted = false;
  let lastFault = "";
  const age = (): number => performance.now() - checkedAt;
  const doubt = (): void => void (isDoubted = true);

  async function adopt(schema: Schema): Promise<RouteTable> {
    const found = await fingerprintOf(schema);
    if (table && found === fingerprint) return table;
    const count = plural((await schema.serviceNames()).length, "service");
    log.info?.(`${table ? "The schema changed" : "Loaded the schema"}: ${count}.`);
    for (const { level, message, place } of schema.notes()) {
      if (level === "error") log.error?.(place ? `${formatPlace(place)}: ${message}` : message);
    }
    watching.abort();
    watching = new AbortController();
    watchSchema(schema, doubt, watching.signal);
    fingerprint = found;
    return (table = createTable(schema, print));
  }

  async function load(client: Client): Promise<RouteTable> {
    const began = performance.now();
    const reload = table !== undefined || lastFault !== "";
    isDoubted = false;
    try {
      const loaded = await adopt(await client.schema({ reload }));
      [checkedAt, tookMs, lastFault] = [performance.now(), performance.now() - began, ""];
      return loaded;
    } catch (error) {
      if (lastFault !== messageOf(error))
        log.error?.(`Cannot load the schema: ${messageOf(error)}`);
      lastFault = messageOf(error);
      if (!table || toReport(error).code === "connection") {
        doubt();
        throw error;
      }
      // A file that is half saved must not take the routes away.
      checkedAt = performance.now();
      return table;
    }
  }

  const check = (client: Client): Promise<RouteTable> =>
    (loading ??= load(client).finally(() => (loading = undefined)));

  return {
    current(client) {
      if (!table || isDoubted) return check(client);
      if (!table.schema.source.reflection) return loading ?? table;
      const fresh = Math.max(FRESH_MS, tookMs / CHECK_SHARE);
      if (age() > 2 * fresh) return check(client);
      if (age() > fresh && !loading) check(client).catch(() => {});
      return table;
    },
    async newerThan(used, client) {
      const isDue = age() > Math.max(RECHECK_MS, tookMs * 10);
      if (used === table && isDue) await check(client).catch(() => {});
      return used === table ? undefined : table;
    },
    doubt() {
      if (table?.schema.source.reflection) doubt();
    },
    close: () => watching.abort(),
  };
}
