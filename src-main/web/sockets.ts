import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import { WebSocketServer, type WebSocket } from "ws";
import { DEFAULT_MAX_MESSAGE_BYTES } from "../core/limits.ts";
import type { Session } from "../engine/engine.ts";
import type { FromEngine } from "../engine/protocol.ts";
import type { Greeting } from "./greeting.ts";

/** Keeps proxies from closing a quiet socket, and finds a page that left without a word. */
const PING_MS = 25_000;
/** A page that falls this far behind is dropped, since all of it waits in memory. */
const MAX_UNSENT_BYTES = 2 * DEFAULT_MAX_MESSAGE_BYTES;

/** What stands behind the pages of one server. */
export interface Backend {
  greeting(): Omit<Greeting, "debug">;
  connect(request: IncomingMessage, send: (message: FromEngine) => void): Session;
  close(): void;
}

export interface Sockets {
  accept(request: IncomingMessage, socket: Duplex, head: Buffer): void;
  close(): void;
}

function serve(
  socket: WebSocket,
  request: IncomingMessage,
  backend: Backend,
  debug: boolean,
): void {
  function send(message: FromEngine | Greeting): void {
    if (socket.bufferedAmount > MAX_UNSENT_BYTES) socket.terminate();
    else socket.send(JSON.stringify(message));
  }
  send({ ...backend.greeting(), debug });
  const session = backend.connect(request, send);
  let answered = true;
  const pinger = setInterval(() => {
    if (!answered) return socket.terminate();
    answered = false;
    socket.ping();
  }, PING_MS);

  socket.on("pong", () => (answered = true));
  socket.on("message", (data: Buffer) => {
    answered = true;
    try {
      session.receive(JSON.parse(data.toString()));
    } catch {
      socket.close(1007, "Messages must be JSON.");
    }
  });
  // A faulty frame closes the socket, which is all there is to do about it.
  socket.on("error", () => {});
  socket.on("close", () => {
    clearInterval(pinger);
    session.close();
  });
}

/** Carries the engine's contract over WebSockets. Closing one cancels all that its page began. */
export function createSockets(backend: Backend, debug: boolean): Sockets {
  const server = new WebSocketServer({ noServer: true, maxPayload: DEFAULT_MAX_MESSAGE_BYTES });
  return {
    accept: (request, socket, head) =>
      server.handleUpgrade(request, socket, head, (opened) =>
        serve(opened, request, backend, debug),
      ),
    close() {
      for (const socket of server.clients) socket.terminate();
      server.close();
      backend.close();
    },
  };
}
