import { dirname, resolve } from "node:path";
import type { Client, SchemaOptions } from "../../core/client/pool.ts";
import { detailOf } from "../../core/errors.ts";
import { watchSchema } from "../../core/schema/changes.ts";
import type { Schema, SchemaSource } from "../../core/schema/schema.ts";
import { schemaKey, schemaSourceKey } from "../../core/sharing.ts";

const MAX_WATCHED = 12;

type Watched = Pick<SchemaSource, "folders" | "protosets">;

/** The schemas that a page has loaded. Each is loaded again when its files change. */
export interface LoadedSchemas {
  /** Whether its source has given a schema, for this metadata or any other. */
  has(client: Client): boolean;
  load(client: Client, options: SchemaOptions): Promise<Schema>;
  onChange(listener: () => void, signal: AbortSignal): void;
}

/** A load that failed is watched too, since saving a file may mend it. */
function watchedOnFailure(error: unknown, { settings }: Client): Watched {
  const detail = detailOf(error, "schema");
  return {
    folders:
      detail?.folders ?? (settings.schema?.protos ?? []).map((path) => dirname(resolve(path))),
    protosets: (settings.schema?.protosets ?? []).map((path) => resolve(path)),
  };
}

export function createLoadedSchemas(closed: AbortSignal): LoadedSchemas {
  const entries = new Map<string, { sourceKey: string; schema?: Schema; stop: AbortController }>();
  const listeners = new Set<() => void>();

  function forget(key: string): void {
    entries.get(key)?.stop.abort();
    entries.delete(key);
  }
  closed.addEventListener("abort", () => [...entries.keys()].forEach(forget));

  function changed(client: Client): void {
    // The pool has dropped the old schema by the time that a listener asks.
    load(client, { reload: true }).catch(() => undefined);
    for (const listener of listeners) listener();
  }

  function remember(client: Client, source: Watched, schema?: Schema): void {
    const key = schemaKey(client.settings);
    if (closed.aborted || (schema && entries.get(key)?.schema === schema)) return;
    forget(key);
    const stop = new AbortController();
    entries.set(key, { sourceKey: schemaSourceKey(client.settings), schema, stop });
    watchSchema({ source }, () => changed(client), stop.signal);
    [...entries.keys()].slice(0, -MAX_WATCHED).forEach(forget);
  }

  async function load(client: Client, options: SchemaOptions): Promise<Schema> {
    try {
      const schema = await client.schema(options);
      remember(client, schema.source, schema);
      return schema;
    } catch (error) {
      if (!options.signal?.aborted) remember(client, watchedOnFailure(error, client));
      throw error;
    }
  }

  return {
    has({ settings }) {
      const wanted = schemaSourceKey(settings);
      return [...entries.values()].some(({ sourceKey, schema }) => schema && sourceKey === wanted);
    },
    load,
    onChange(listener, signal) {
      listeners.add(listener);
      signal.addEventListener("abort", () => listeners.delete(listener));
    },
  };
}
