// HTTP/1.1 and HTTP/2 behind one face, for gRPC-Web and Connect.
import { once } from "node:events";
import { Agent, request } from "node:http";
import { connect, type IncomingHttpHeaders } from "node:http2";
import type { Socket } from "node:net";
import type { Readable, Writable } from "node:stream";
import { dial } from "../../connection/dial.ts";
import { ConnectionFailure, failureAt, type Trace } from "../../connection/trace.ts";
import { systemCode } from "../../errors.ts";
import type { MetadataEntry } from "../../settings.ts";
import { awaitGreeting, FLOW_WINDOW_BYTES } from "../greeting.ts";
import { errorName } from "../http2-errors.ts";
import { fromRawHeaders, toHeaders } from "../metadata.ts";
import { cancelStream } from "../streams.ts";

const MAX_HEADER_BYTES = 1024 * 1024;

export interface Listener {
  response(status: number, headers: MetadataEntry[], body: Readable): void;
  /** The body has come whole. */
  end(): void;
  fail(error: unknown): void;
}

export interface Posting {
  body: Writable;
  abort(): void;
}

export interface Carrier {
  isUsable(): boolean;
  post(path: string, headers: MetadataEntry[], listener: Listener): Posting;
  close(): void;
}

async function overHttp2(socket: Socket, trace: Trace, signal: AbortSignal): Promise<Carrier> {
  const session = connect(`${trace.secure ? "https" : "http"}://localhost`, {
    createConnection: () => socket,
    settings: { initialWindowSize: FLOW_WINDOW_BYTES, enablePush: false },
    maxSessionMemory: Number.MAX_SAFE_INTEGER,
  }).on("error", () => {});
  await awaitGreeting(socket, trace, signal, async () => {
    const closed = once(session, "close").then(() => Promise.reject(new Error("it was closed")));
    await Promise.race([once(session, "remoteSettings"), closed]);
  });
  session.setLocalWindowSize(FLOW_WINDOW_BYTES);
  session.unref();
  let running = 0;
  return {
    isUsable: () => !session.closed && !session.destroyed,
    post(path, headers, listener) {
      const target = { ":method": "POST", ":path": path, ":authority": trace.route.authority };
      const stream = session.request({ ...target, ...toHeaders(headers) });
      if (running++ === 0) session.ref();
      const brokenOff = (): void => {
        const reset = `the server reset the call (RST_STREAM ${errorName(stream.rstCode)})`;
        const reason = session.destroyed || socket.destroyed ? "the server closed it" : reset;
        listener.fail(new ConnectionFailure(trace, { at: "call", reason }));
      };
      stream.on("response", (parsed: IncomingHttpHeaders, _: number, raw: string[]) => {
        listener.response(Number(parsed[":status"]), fromRawHeaders(raw), stream);
        // Node ends a stream that was cut off, too.
        stream.on("end", () => (stream.rstCode ? brokenOff() : listener.end()));
      });
      stream.on("error", () => {});
      stream.on("close", () => {
        if (--running === 0) session.unref();
        brokenOff();
      });
      return { body: stream, abort: () => cancelStream(stream) };
    },
    close: () => session.close(),
  };
}

function overHttp1(first: Socket, trace: Trace): Carrier {
  trace.http = "1.1";
  let spare: Socket | undefined = first.unref();
  let closed = false;
  const agent = Object.assign(new Agent({ keepAlive: true }), {
    createConnection(_: unknown, done: (error: unknown, socket?: Socket) => void): void {
      const unused = spare?.readyState === "open" ? spare.ref() : undefined;
      spare = undefined;
      if (unused) return done(null, unused);
      const again = { route: trace.route, secure: trace.secure };
      dial(again, ["http/1.1"], new AbortController().signal).then(
        (fresh) => done(null, fresh),
        done,
      );
    },
  });
  return {
    isUsable: () => !closed,
    post(path, entries, listener) {
      const headers = { ...toHeaders(entries), host: trace.route.authority };
      const sending = request({
        method: "POST",
        path,
        headers,
        agent,
        maxHeaderSize: MAX_HEADER_BYTES,
      });
      const fail = (error: unknown): void => {
        // The server may come back as another kind of server, so the next call starts afresh.
        closed = true;
        listener.fail(error);
      };
      sending.on("error", (error) => !aborted && fail(failureAt("http", trace, error)));
      sending.on("response", (response) => {
        listener.response(response.statusCode ?? 0, fromRawHeaders(response.rawHeaders), response);
        response.on("end", () => listener.end());
        response.on("error", (error) => {
          const reason = `the server closed it (${systemCode(error)})`;
          if (!aborted) fail(new ConnectionFailure(trace, { at: "call", reason }));
        });
      });
      let aborted = false;
      const abort = (): void => {
        aborted = true;
        // A reply's last bytes often follow its status at once, and then the socket can be kept.
        setImmediate(() => sending.destroy());
      };
      return { body: sending, abort };
    },
    close() {
      closed = true;
      spare?.destroy();
      agent.maxFreeSockets = 0;
      for (const sockets of Object.values(agent.freeSockets)) {
        for (const socket of sockets ?? []) socket.destroy();
      }
    },
  };
}

/** HTTP/2 where the server offers it, else HTTP/1.1. Finding out sends no request. */
export async function openCarrier(trace: Trace, signal: AbortSignal): Promise<Carrier> {
  const socket = await dial(trace, ["h2", "http/1.1"], signal);
  if (trace.secure) {
    return trace.handshake?.alpn === "h2"
      ? overHttp2(socket, trace, signal)
      : overHttp1(socket, trace);
  }
  try {
    return await overHttp2(socket, trace, signal);
  } catch {
    signal.throwIfAborted();
    trace.socketError = undefined;
    return overHttp1(await dial(trace, [], signal), trace);
  }
}
