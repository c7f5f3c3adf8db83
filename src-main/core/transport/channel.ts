import { planRoute, type Route } from "../connection/route.ts";
import { tlsStamp } from "../connection/tls-files.ts";
import type { Trace } from "../connection/trace.ts";
import { WirecallError } from "../errors.ts";
import type { ConnectionSettings, Interaction } from "../settings.ts";
import type { CallEvent, Channel, WireCall } from "./call.ts";
import type { Link } from "./link.ts";
import { checkMetadata, valueOf } from "./metadata.ts";
import { checkKind } from "./protocols.ts";
import { runCall } from "./run-call.ts";

/** A channel that can tell how it is connected. */
export interface TracedChannel extends Channel {
  /** Of the connection that the latest call used. */
  readonly trace: Trace | undefined;
}

/** A link that calls are waiting for. It is given up when the last of them leaves. */
interface Opening {
  link: Promise<Link>;
  waiters: number;
  abandon: AbortController;
}

async function openLink(route: Route, signal: AbortSignal): Promise<Link> {
  return (route.settings.protocol ?? "grpc") === "grpc"
    ? (await import("./grpc-link.ts")).openGrpcLink({ route }, signal)
    : (await import("./web/web-link.ts")).openWebLink({ route }, signal);
}

async function isCurrent({ trace }: Link): Promise<boolean> {
  return !trace.files || trace.files.stamp === (await tlsStamp(trace.route));
}

/** Keeps one link open. A failure is never remembered, so a server that is back is reached at once. */
function keepLink(settings: ConnectionSettings, interaction: Interaction): Keeper {
  let link: Link | undefined;
  let opening: Opening | undefined;

  function open(): Opening {
    const abandon = new AbortController();
    const opened = openLink(planRoute(settings, interaction), abandon.signal).then((fresh) => {
      if (abandon.signal.aborted) fresh.close();
      else link = fresh;
      return fresh;
    });
    const started: Opening = {
      abandon,
      waiters: 0,
      link: opened.finally(() => (opening = opening === started ? undefined : opening)),
    };
    return started;
  }

  return {
    async connect(signal) {
      const known = link;
      if (known && !((await isCurrent(known)) && known.usable)) {
        known.close();
        if (link === known) link = undefined;
      }
      if (link) return link;
      signal.throwIfAborted();
      const shared = opening && !opening.abandon.signal.aborted ? opening : (opening = open());
      shared.waiters++;
      signal.addEventListener("abort", () => --shared.waiters === 0 && shared.abandon.abort());
      return shared.link;
    },
    close() {
      opening?.abandon.abort();
      link?.close();
      link = undefined;
    },
  };
}

interface Keeper {
  connect(signal: AbortSignal): Promise<Link>;
  close(): void;
}

/** Connects on the first call. Closing it cancels the calls that still run. */
export function openChannel(settings: ConnectionSettings, interaction: Interaction): TracedChannel {
  // grpc-js fixes the user agent for a whole connection, so each one has its own.
  const keepers = new Map<string | undefined, Keeper>();
  const running = new Set<() => void>();
  let trace: Trace | undefined;

  async function* call(wanted: WireCall, signal: AbortSignal): AsyncGenerator<CallEvent> {
    if (/[^!-~]/.test(wanted.method)) {
      throw new WirecallError("usage", `"${wanted.method}" is not a method's name.`);
    }
    checkKind(settings.protocol, wanted.kind);
    const entries = checkMetadata(wanted.metadata);
    const metadata = entries.filter(({ name }) => name !== "user-agent");
    const userAgent = valueOf(entries, "user-agent") ?? settings.userAgent;
    const keeper = keepers.get(userAgent) ?? keepLink({ ...settings, userAgent }, interaction);
    keepers.set(userAgent, keeper);
    const connect = async (waiting: AbortSignal): Promise<Link> => {
      const link = await keeper.connect(waiting);
      trace = link.trace;
      return link;
    };

    const stop = new AbortController();
    const cancel = (): void => stop.abort();
    if (signal.aborted) cancel();
    signal.addEventListener("abort", cancel);
    running.add(cancel);
    try {
      yield* runCall({ ...wanted, metadata }, connect, stop.signal);
    } finally {
      signal.removeEventListener("abort", cancel);
      running.delete(cancel);
    }
  }

  return {
    call,
    get trace() {
      return trace;
    },
    close() {
      for (const cancel of running) cancel();
      for (const keeper of keepers.values()) keeper.close();
    },
  };
}
