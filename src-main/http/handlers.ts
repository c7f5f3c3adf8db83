import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";

/** The JSON gateway, for a Node server's `request` event. */
export interface GatewayHandler {
  /** Answers a request under the base path. For any other it does nothing, and returns false. */
  handle(request: IncomingMessage, response: ServerResponse): boolean;
  /** Ends the calls that are still open with UNAVAILABLE, and closes the connection. */
  close(): void;
}

/** The web UI, for a Node server's `request` and `upgrade` events. */
export interface WebHandler {
  /** The page's path, with its token. Whoever has it can use the page. */
  readonly path: string;
  /** Answers a request under the base path. For any other it does nothing, and returns false. */
  handle(request: IncomingMessage, response: ServerResponse): boolean;
  /** The same for the page's WebSocket. */
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): boolean;
  /** Closes the pages' sockets, which cancels their calls. */
  close(): void;
}
