import { planRoute, type Route } from "../connection/route.ts";
import { tlsStamp } from "../connection/tls-files.ts";
import type { ConnectionSettings, Interaction } from "../settings.ts";
import type { Link } from "./link.ts";
import type { Waiting } from "./run-call.ts";

/** Calls in quick succession do not each look at the certificates' files. */
const RECHECK_MS = 250;

export interface Keeper {
  connect(waiting: Waiting): Promise<Link>;
  close(): void;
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

/** Keeps one link open. A failure is never remembered, so a server that is back is reached at once. */
export function keepLink(settings: ConnectionSettings, interaction: Interaction): Keeper {
  let link: Link | undefined;
  let opening: Opening | undefined;
  let checkedAt = 0;

  async function isCurrent({ trace }: Link): Promise<boolean> {
    if (!trace.files || performance.now() - checkedAt < RECHECK_MS) return true;
    checkedAt = performance.now();
    return trace.files.stamp === (await tlsStamp(trace.route));
  }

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
    async connect(waiting) {
      const known = link;
      if (known && !((await isCurrent(known)) && known.usable)) {
        known.close();
        if (link === known) link = undefined;
      }
      if (link) return link;
      const { signal } = waiting;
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
