import { explainFailures } from "../diagnosis/explained-channel.ts";
import { WirecallError } from "../errors.ts";
import { MIB } from "../limits.ts";
import { recentPreferences } from "../preferences.ts";
import type { ConnectionSettings, Interaction } from "../settings.ts";
import { connectionKey } from "../sharing.ts";
import type { CallEvent, Channel, WireCall } from "../transport/call.ts";
import { openChannel } from "../transport/channel.ts";
import { watchEvents } from "../transport/watch-events.ts";

const MAX_IDLE_CHANNELS = 16;

/** A call whose metadata may have to be fetched first. */
export type PendingCall = Omit<WireCall, "metadata"> & {
  metadata: WireCall["metadata"] | (() => Promise<WireCall["metadata"]>);
};

export interface Channels {
  /** Makes a call on the connection that these settings share with others. */
  call(
    settings: ConnectionSettings,
    call: PendingCall,
    signal: AbortSignal,
  ): AsyncIterable<CallEvent>;
  close(): void;
}

interface Entry {
  channel: Channel;
  calls: number;
}

export function closedError(): WirecallError {
  return new WirecallError("cancelled", "The connection has been closed.", {
    fix: "Connect again for further calls.",
  });
}

/** The part of a request's settings that a connection needs, and so holds on to. */
export function connectionOf(settings: ConnectionSettings): ConnectionSettings {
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

export function createChannels(interaction: Interaction): Channels {
  const open = new Map<string, Entry>();
  let latestKey = "";
  let isClosed = false;

  function closeOldest(): void {
    if (open.size <= MAX_IDLE_CHANNELS) return;
    const idle = [...open].filter(([, entry]) => entry.calls === 0);
    for (const [key, entry] of idle.slice(0, -MAX_IDLE_CHANNELS)) {
      entry.channel.close();
      open.delete(key);
    }
  }

  function entryFor(settings: ConnectionSettings): Entry {
    const key = connectionKey(settings);
    const entry = open.get(key) ?? {
      channel: explainFailures(openChannel(settings, interaction), settings, interaction),
      calls: 0,
    };
    // The map's order is that of use, and moving an entry is not free.
    if (key !== latestKey) open.delete(key);
    open.set((latestKey = key), entry);
    return entry;
  }

  return {
    call(wanted, call, signal) {
      let entry: Entry | undefined;
      async function start(): Promise<AsyncIterable<CallEvent>> {
        if (isClosed) throw closedError();
        const metadata = Array.isArray(call.metadata) ? call.metadata : await call.metadata();
        const settings = connectionOf(wanted);
        settings.maxMessageBytes ??= (await recentPreferences()).maxMessageMiB * MIB;
        if (isClosed) throw closedError();
        entry = entryFor(settings);
        entry.calls++;
        const { method, kind, messages, deadline, compression } = call;
        return entry.channel.call(
          { method, kind, messages, metadata, deadline, compression },
          signal,
        );
      }
      function onOver(): void {
        if (entry) entry.calls--;
        closeOldest();
      }
      return watchEvents(start(), { onOver });
    },
    close() {
      isClosed = true;
      for (const { channel } of open.values()) channel.close();
      open.clear();
    },
  };
}
