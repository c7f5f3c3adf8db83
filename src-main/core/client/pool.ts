import { authMetadata } from "../auth/metadata.ts";
import { WirecallError } from "../errors.ts";
import { hasFiles, loadSchema } from "../schema/load.ts";
import type { LoadProgress, Schema } from "../schema/schema.ts";
import type { Interaction, MetadataEntry, RequestSettings } from "../settings.ts";
import type { CallEvent, Channel, WireCall } from "../transport/call.ts";
import { connectionOf, createChannels } from "./channels.ts";
import { shareLoad, type SharedLoad, type Waiter } from "./shared-load.ts";

const MAX_SCHEMAS = 12;

export interface PoolOptions {
  /** When a server's saved schema stands in for it. */
  offline?: "fallback" | "only";
  /** Protosets in memory, which every schema of the pool holds. */
  descriptors?: Uint8Array[];
}

export interface SchemaOptions extends Waiter<LoadProgress> {
  /** Loads it again, whatever is cached. */
  reload?: boolean;
  /** Refuses, rather than be the first to ask a server. */
  knownOnly?: boolean;
}

/** One request's settings, joined to a connection and a schema. It is cheap to make. */
export interface Client {
  readonly settings: RequestSettings;
  /** The bare connection, which adds no metadata. */
  readonly channel: Channel;
  schema(options?: SchemaOptions): Promise<Schema>;
  /** What every call carries: the enabled entries, then those that auth adds. */
  metadata(signal: AbortSignal): Promise<MetadataEntry[]>;
  call(
    call: Pick<WireCall, "method" | "kind" | "messages">,
    signal: AbortSignal,
  ): AsyncIterable<CallEvent>;
}

/** Shares connections and schemas among clients. */
export interface Pool {
  client(settings: RequestSettings): Client;
  close(): void;
}

interface SchemaEntry {
  load: SharedLoad<Schema, LoadProgress>;
  /** Reflection goes on after the load, with the metadata of whoever asked last. */
  asker: { client: Client };
}

function reflects({ address, schema = {} }: RequestSettings): boolean {
  return Boolean(address?.trim()) && (schema.reflect ?? !hasFiles(schema));
}

/** Equal for two requests exactly when they share a schema. */
export function schemaKey(settings: RequestSettings): string {
  const { protos = [], importPaths = [], protosets = [] } = settings.schema ?? {};
  const server = reflects(settings) ? connectionOf(settings) : null;
  return JSON.stringify([protos, importPaths, protosets, server]);
}

export function createPool(
  interaction: Interaction = {},
  { offline, descriptors }: PoolOptions = {},
): Pool {
  const channels = createChannels(interaction);
  const schemas = new Map<string, SchemaEntry>();
  const closing = new AbortController();

  function forget(key: string): void {
    schemas.get(key)?.load.result.then(
      (schema) => schema.close(),
      () => {},
    );
    schemas.delete(key);
  }

  function startLoad(client: Client): SchemaEntry {
    const { settings, channel } = client;
    const asker = { client };
    const load = shareLoad<Schema, LoadProgress>((abandoned, onProgress) => {
      const signal = AbortSignal.any([abandoned, closing.signal]);
      const reflection = {
        channel,
        metadata: () => asker.client.metadata(signal),
        cacheKey: JSON.stringify([settings.address?.trim(), settings.authority]),
        halfDuplex: (settings.protocol ?? "grpc") !== "grpc",
        offline,
      };
      return loadSchema(settings.schema ?? {}, {
        reflection: reflects(settings) ? reflection : undefined,
        descriptors,
        signal,
        onProgress,
      });
    });
    return { load, asker };
  }

  function schemaFor(client: Client, options: SchemaOptions): Promise<Schema> {
    const key = schemaKey(client.settings);
    if (options.reload || schemas.get(key)?.load.spent) forget(key);
    if (options.knownOnly && !schemas.has(key) && reflects(client.settings)) {
      return Promise.reject(new WirecallError("cancelled", "The schema is not loaded yet."));
    }
    const entry = schemas.get(key) ?? startLoad(client);
    entry.asker.client = client;
    schemas.delete(key);
    schemas.set(key, entry);
    for (const oldest of [...schemas.keys()].slice(0, -MAX_SCHEMAS)) forget(oldest);
    return entry.load.wait(options);
  }

  return {
    client(settings) {
      const client: Client = {
        settings,
        channel: channels.borrow(connectionOf(settings)),
        schema: (options = {}) => schemaFor(client, options),
        metadata: async (signal) => [
          ...(settings.metadata ?? []).filter(({ disabled, name }) => !disabled && name.trim()),
          ...(await authMetadata(settings, interaction, signal)),
        ],
        async *call({ method, kind, messages }, signal) {
          const { deadline, compression } = settings;
          const metadata = await client.metadata(signal);
          const call = { method, kind, messages, metadata, deadline, compression };
          yield* client.channel.call(call, signal);
        },
      };
      return client;
    },
    close() {
      closing.abort();
      for (const key of [...schemas.keys()]) forget(key);
      channels.close();
    },
  };
}
