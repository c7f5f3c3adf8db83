import { explainFailures } from "../diagnosis/explained-channel.ts";
import { MIB } from "../limits.ts";
import { readPreferences } from "../preferences.ts";
import type { ConnectionSettings, Interaction, RequestSettings } from "../settings.ts";
import type { Channel } from "../transport/call.ts";
import { openChannel } from "../transport/channel.ts";

const MAX_IDLE_CHANNELS = 16;

export interface Channels {
  /** A channel that borrows the shared connection for each call. Closing it closes nothing. */
  borrow(settings: ConnectionSettings): Channel;
  close(): void;
}

/** The part of a request's settings that decides which connection carries it. */
export function connectionOf(settings: RequestSettings): ConnectionSettings {
  const { address, protocol, tls, authority, proxy } = settings;
  const { connectTimeout, keepalive, userAgent, maxMessageBytes } = settings;
  return {
    address,
    protocol,
    tls,
    authority,
    proxy,
    connectTimeout,
    keepalive,
    userAgent,
    maxMessageBytes,
  };
}

async function withLimit(settings: ConnectionSettings): Promise<ConnectionSettings> {
  return { ...settings, maxMessageBytes: (await readPreferences()).maxMessageMiB * MIB };
}

export function createChannels(interaction: Interaction): Channels {
  const open = new Map<string, { channel: Channel; calls: number }>();

  function closeOldest(): void {
    if (open.size <= MAX_IDLE_CHANNELS) return;
    const idle = [...open].filter(([, entry]) => entry.calls === 0);
    for (const [key, entry] of idle.slice(0, -MAX_IDLE_CHANNELS)) {
      entry.channel.close();
      open.delete(key);
    }
  }

  return {
    borrow: (wanted) => ({
      async *call(call, signal) {
        const settings = wanted.maxMessageBytes === undefined ? await withLimit(wanted) : wanted;
        const key = JSON.stringify(settings);
        const entry = open.get(key) ?? {
          channel: explainFailures(openChannel(settings, interaction), settings, interaction),
          calls: 0,
        };
        open.delete(key);
        open.set(key, entry);
        entry.calls++;
        try {
          yield* entry.channel.call(call, signal);
        } finally {
          entry.calls--;
          closeOldest();
        }
      },
      close() {},
    }),
    close() {
      for (const { channel } of open.values()) channel.close();
      open.clear();
    },
  };
}
