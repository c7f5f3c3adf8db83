import { type ClientHttp2Session, type ClientHttp2Stream, constants } from "node:http2";
import type { Socket } from "node:net";
import { addAbortSignal } from "node:stream";
import type { Trace } from "../../connection/trace.ts";
import { messageOf, systemCode } from "../../errors.ts";
import type { ConnectionSettings, MetadataEntry } from "../../settings.ts";
import { fromRawHeaders, toHeaders } from "../metadata.ts";
import type { HttpClient, HttpRequest, ResponseListener } from "./http-client.ts";
import { streamFailure } from "./http2-failure.ts";
import { type Http2Session, openSession, type StreamFrames } from "./http2-session.ts";
import { watchLiveness } from "./liveness.ts";
import { drain, writeTo } from "./node-streams.ts";
import { withPlainAsyncBind } from "./plain-async-bind.ts";

export interface OpenStream {
  stream: ClientHttp2Stream;
  /** Called once the stream has closed. */
  release?(): void;
}

/** Makes the function that opens a session's streams. */
export type StreamSource = (
  session: ClientHttp2Session,
  settings: ConnectionSettings,
) => Promise<(authority: string, path: string, headers: Record<string, string[]>) => OpenStream>;

const plainStreams: StreamSource = (session) =>
  Promise.resolve((authority, path, headers) => {
    const target = { ":method": "POST", ":path": path, ":authority": authority };
    return { stream: session.request({ ...target, ...headers }) };
  });

interface StreamHooks {
  /** The request has been given up before any response came. */
  onUnanswered(): void;
  onClose(): void;
}

function followStream(
  stream: ClientHttp2Stream,
  connection: Http2Session,
  trace: Trace,
  listener: ResponseListener,
  hooks: StreamHooks,
): HttpRequest {
  const { facts } = connection;
  const id = stream.id ?? Infinity;
  const frames: StreamFrames = { hasEnded: false, endedInHeaders: false, resetCode: undefined };
  facts.streams.set(id, frames);
  let wasAnswered = false;
  let hasLastHeaders = false;
  let trailers: MetadataEntry[] | undefined;
  let isOver = false;

  /** The server ended the response, and Node took all of it. */
  function isWhole(): boolean {
    if (frames.endedInHeaders) return hasLastHeaders;
    if (!frames.hasEnded || facts.violation || !wasAnswered) return false;
    // Node says CANCEL of a stream whose socket closed while the request was still open.
    const isCut = facts.isSocketClosed && stream.rstCode === constants.NGHTTP2_CANCEL;
    return !stream.rstCode || stream.rstCode === frames.resetCode || isCut;
  }

  function conclude(): void {
    if (isOver) return;
    isOver = true;
    drain(stream, listener.data);
    if (isWhole()) return listener.end(trailers);
    const broken = { id, wasAnswered, resetCode: frames.resetCode, closeCode: stream.rstCode };
    listener.fail(streamFailure(connection, broken, trace));
  }

  stream.on("response", (parsed, flags, raw?: string[]) => {
    wasAnswered = true;
    hasLastHeaders = Boolean(flags & constants.NGHTTP2_FLAG_END_STREAM);
    listener.head(Number(parsed[":status"]), fromRawHeaders(raw ?? []));
    // Not before, since Node may emit data ahead of the headers that came with it.
    if (!isOver) stream.on("data", listener.data).resume();
  });
  stream.on("trailers", (_parsed, _flags, raw?: string[]) => {
    hasLastHeaders = true;
    trailers = fromRawHeaders(raw ?? []);
  });
  // Node ends the streams with a session's error before the session emits it.
  stream.on("error", (error) => {
    if (systemCode(error) === "ERR_HTTP2_ERROR") facts.violation ??= { text: messageOf(error) };
  });
  stream.on("end", conclude).on("close", () => {
    facts.streams.delete(id);
    hooks.onClose();
    conclude();
  });

  return {
    write: (bytes) => writeTo(stream, bytes),
    end: () => void (stream.destroyed || stream.end()),
    pause: () => void stream.pause(),
    resume: () => void (wasAnswered && stream.resume()),
    abort() {
      if (!wasAnswered && !isOver) hooks.onUnanswered();
      isOver = true;
      stream.off("data", listener.data).resume();
      // Node's own `close` would first end the request, and half an upload would pass for a whole one.
      if (!stream.closed && !(frames.hasEnded && stream.writableFinished))
        addAbortSignal(AbortSignal.abort(), stream);
    },
  };
}

export async function openHttp2(
  socket: Socket,
  trace: Trace,
  signal: AbortSignal,
  source: StreamSource = plainStreams,
): Promise<HttpClient> {
  const connection = await openSession(socket, trace, signal);
  const { session, facts } = connection;
  const isOpen = (): boolean =>
    !session.closed && !session.destroyed && !facts.isSocketClosed && !facts.violation;
  const open = isOpen() ? await source(session, trace.route.settings) : undefined;
  const liveness = watchLiveness(connection);
  let running = 0;
  socket.unref();

  // grpc-js has taken away the session's listeners.
  session.on("error", () => {});

  return {
    isUsable: () => isOpen() && !facts.serverGoaway && liveness.isAlive(),
    post(path, headers, listener) {
      if (!open || !isOpen()) throw streamFailure(connection, { wasAnswered: false }, trace);
      const { stream, release } = withPlainAsyncBind(() =>
        open(trace.route.authority, path, toHeaders(headers)),
      );
      if (running++ === 0) socket.ref();
      const beganAt = performance.now();
      return followStream(stream, connection, trace, listener, {
        onUnanswered: () => liveness.noteUnanswered(beganAt),
        onClose() {
          release?.();
          if (--running === 0) socket.unref();
        },
      });
    },
    close: () => session.close(),
  };
}
