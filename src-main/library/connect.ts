import { createPool } from "../core/client/pool.ts";
import { override } from "../http/forward.ts";
import { createCall, type Call, type CallOptions, type Message } from "./call.ts";
import { toEntries, upstreamOf, type ConnectOptions } from "./options.ts";
import { publish, type Schema } from "./schema.ts";

export interface Connection {
  /** Loaded once, and then shared with the calls. */
  schema(options?: { reload?: boolean; signal?: AbortSignal }): Promise<Schema>;
  /** `method` is `pkg.Service/Method`, or any ending of it that is unique. */
  call<Reply = Record<string, unknown>>(
    method: string,
    input?: Message | Iterable<Message> | AsyncIterable<Message>,
    options?: CallOptions,
  ): Call<Reply>;
  /** Cancels the calls that still run. Any later one fails with a `WirecallError`. */
  close(): void;
}

/** A connection to one server, which opens on first use and again whenever it was lost. */
export function connect(address: string, options: ConnectOptions = {}): Connection {
  const { settings, descriptors, interaction } = upstreamOf(address, options);
  const pool = createPool(interaction, { descriptors });
  const client = pool.client(settings);
  return {
    schema: async (how) => publish(await client.schema(how)),
    call(method, input = "", how = {}) {
      if (!how.metadata && how.deadline === undefined)
        return createCall(client, method, input, how, options.onWarning);
      const metadata = override(settings.metadata ?? [], toEntries(how.metadata));
      const deadline = how.deadline ?? settings.deadline;
      return createCall(
        pool.client({ ...settings, metadata, deadline }),
        method,
        input,
        how,
        options.onWarning,
      );
    },
    close: () => pool.close(),
  };
}
