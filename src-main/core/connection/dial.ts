import type { Socket } from "node:net";
import { connect } from "node:tls";
import { messageOf, systemCode } from "../errors.ts";
import { MAX_TIMER_MS } from "../limits.ts";
import { secure, sniOf } from "./handshake.ts";
import { openTcp, reach } from "./tcp.ts";
import { loadTlsFiles } from "./tls-files.ts";
import { failureAt, type Trace } from "./trace.ts";

/** Runs one part of connecting under the connect timeout, which aborts it with ETIMEDOUT. */
export async function withinTimeout<T>(
  { route }: Trace,
  signal: AbortSignal,
  run: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  signal.throwIfAborted();
  const limit = new AbortController();
  const timeOut = (): void => {
    const error = new Error(`no answer came within ${route.connectTimeout} s`);
    limit.abort(Object.assign(error, { code: "ETIMEDOUT" }));
  };
  const abort = (): void => limit.abort(signal.reason);
  const timer = setTimeout(timeOut, Math.min(route.connectTimeout * 1000, MAX_TIMER_MS));
  signal.addEventListener("abort", abort);
  try {
    return await run(limit.signal);
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", abort);
  }
}

/** True when a failed handshake shows that the peer does not speak TLS at all. */
export function isNotTls(reason: string): boolean {
  return /wrong.version.number|packet.length.too.long|unknown.protocol|record.overflow/i.test(
    reason,
  );
}

/** Whether the server answers a TLS greeting in kind. It is sent nothing else, and no identity. */
export async function speaksTls(trace: Trace, signal: AbortSignal): Promise<boolean> {
  const socket = connect({
    socket: await openTcp(trace, signal),
    servername: sniOf(trace.route.tlsName),
    ALPNProtocols: ["h2", "http/1.1"],
    rejectUnauthorized: false,
    // An empty list spares the time that loading the public roots takes.
    ca: [],
  });
  let keysAgreed = false;
  socket.once("keylog", () => (keysAgreed = true));
  try {
    await reach(socket, "secureConnect", signal);
    socket.destroy();
    return true;
  } catch (error) {
    if (signal.aborted) throw failureAt("handshake", trace, error);
    const hungUp = ["ECONNRESET", "EPIPE"].includes(systemCode(error) ?? "");
    return keysAgreed || (!hungUp && !isNotTls(messageOf(error)));
  }
}

/**
 * Opens a socket to the server, through the proxy and with TLS as the route says.
 * What it learns goes into the trace. A failure on the way is a ConnectionFailure.
 */
export async function dial(trace: Trace, alpn: string[], signal: AbortSignal): Promise<Socket> {
  const { security } = trace.route.endpoint;
  trace.secure ??=
    security === "detect"
      ? await withinTimeout(trace, signal, (limit) => speaksTls(trace, limit))
      : security === "tls";
  // Outside the timeout, since it may wait for a passphrase to be typed.
  const files = (trace.files = trace.secure ? await loadTlsFiles(trace) : undefined);
  return withinTimeout(trace, signal, async (limit) => {
    const raw = await openTcp(trace, limit);
    const socket = files ? await secure(raw, files, alpn, trace, limit) : raw;
    return socket.on("error", (error: Error) => (trace.socketError ??= error));
  });
}
