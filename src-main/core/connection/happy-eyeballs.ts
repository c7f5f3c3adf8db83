// Connects to whichever of a name's addresses answers first (RFC 8305). Node's own way gives up on
// each address after 250 ms, and so misses a slow one that is followed by a dead one.
import dns, { type LookupAddress } from "node:dns";
import { connect, type Socket } from "node:net";
import { promisify } from "node:util";
import { unlessAborted } from "../abort.ts";

const HEAD_START_MS = 250;
// Without TCP's own keepalive, a NAT or a load balancer forgets an idle connection and says nothing.
const TCP_OPTIONS = { noDelay: true, keepAlive: true, keepAliveInitialDelay: 30_000 };

/** A name's addresses in the system's order, but with IPv4 and IPv6 taking turns. */
export async function resolveHost(host: string, signal: AbortSignal): Promise<string[]> {
  const hints = process.platform === "win32" ? 0 : dns.ADDRCONFIG;
  const lookup = promisify(dns.lookup)(host, { all: true, hints }) as Promise<LookupAddress[]>;
  const found = await unlessAborted(lookup, signal);
  const turns = new Map<number, number>();
  const ranked = found.map(({ address, family }) => {
    turns.set(family, (turns.get(family) ?? 0) + 1);
    return { address, turn: turns.get(family) ?? 0 };
  });
  return [...new Set(ranked.sort((a, b) => a.turn - b.turn).map(({ address }) => address))];
}

/** Each attempt gets a head start on the next, and goes on beside it. Fails as the first one did. */
export function connectToAny(
  addresses: string[],
  port: number,
  signal: AbortSignal,
): Promise<Socket> {
  return new Promise((resolve, reject) => {
    const sockets: Socket[] = [];
    const errors = new Map<Socket, Error>();
    let timer: NodeJS.Timeout | undefined;

    function settle(winner: Socket | undefined, error?: unknown): void {
      clearTimeout(timer);
      signal.removeEventListener("abort", abort);
      for (const socket of sockets) if (socket !== winner) socket.destroy();
      if (winner) resolve(winner);
      else reject(error as Error);
    }

    function tryNext(): void {
      clearTimeout(timer);
      const host = addresses[sockets.length];
      if (host === undefined) {
        if (errors.size === sockets.length) settle(undefined, errors.get(sockets[0] as Socket));
        return;
      }
      const socket = connect({ host, port, ...TCP_OPTIONS });
      const fail = (error: Error): void => {
        errors.set(socket, error);
        tryNext();
      };
      sockets.push(socket);
      // Later errors are read from the trace or the session. Unheard, one would end the process.
      socket.on("error", () => {}).once("error", fail);
      socket.once("connect", () => settle(socket.off("error", fail)));
      timer = setTimeout(tryNext, HEAD_START_MS);
    }

    const abort = (): void => settle(undefined, signal.reason);
    if (signal.aborted) return abort();
    signal.addEventListener("abort", abort);
    tryNext();
  });
}
