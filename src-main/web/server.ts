import { createServer } from "node:http";
import { listen, type Binding } from "../http/listen.ts";
import type { WebHandler } from "../http/handlers.ts";
import { refuseUpgrade } from "./handler.ts";

export interface WebServer {
  /** With its token. */
  url: string;
  stop(): void;
}

/** The web UI on a port of its own. */
export async function startWebServer(
  handler: WebHandler,
  binding: Binding,
  port: number,
): Promise<WebServer> {
  const server = createServer((request, response) => {
    if (handler.handle(request, response)) return;
    response.writeHead(404, { "content-type": "text/plain; charset=utf-8" });
    response.end("Not found. Open the whole URL that Wirecall printed.\n");
  });
  server.on("upgrade", (request, socket, head) => {
    if (!handler.upgrade(request, socket, head)) refuseUpgrade(socket, 404);
  });
  function stop(): void {
    handler.close();
    server.close().closeAllConnections();
  }
  const origin = await listen(server, binding, port).catch((error: unknown) => {
    stop();
    throw error;
  });
  return { url: origin + handler.path, stop };
}
