// Servers that know no schema, for testing what lies below the messages. All stop with their test.
import { once } from "node:events";
import { createServer as createHttpServer } from "node:http";
import {
  createSecureServer,
  createServer,
  type SecureServerOptions,
  type ServerHttp2Stream,
} from "node:http2";
import { type AddressInfo, connect, type Server, type Socket } from "node:net";
import type { IncomingHttpHeaders } from "node:http2";
import { onTestFinished } from "vitest";
import { frame } from "./wire.ts";

export type Handler = (
  stream: ServerHttp2Stream,
  headers: IncomingHttpHeaders,
  raw: string[],
) => unknown;

export const GRPC_HEAD = { ":status": 200, "content-type": "application/grpc" };

/** `at` is a port, or a socket's path. */
export async function listen(server: Server, at: number | string = 0, host = "127.0.0.1") {
  const sockets = new Set<Socket>();
  const seen = { connections: 0 };
  server.on("connection", (socket) => {
    seen.connections++;
    sockets.add(
      socket
        .setNoDelay()
        .on("error", () => {})
        .on("close", () => sockets.delete(socket)),
    );
  });
  await once(typeof at === "string" ? server.listen(at) : server.listen(at, host), "listening");
  const { port } = server.address() as AddressInfo;
  const stop = async () => {
    for (const socket of sockets) socket.destroy();
    await new Promise((resolve) => server.close(resolve));
  };
  onTestFinished(stop);
  return {
    port,
    address: `${host.includes(":") ? `[${host}]` : host}:${port}`,
    seen,
    sockets,
    stop,
  };
}

/** Begins a gRPC reply, which ends with these trailers. */
export function respond(
  stream: ServerHttp2Stream,
  trailers: object = { "grpc-status": "0" },
  head: object = {},
) {
  stream.respond({ ...GRPC_HEAD, ...head }, { waitForTrailers: true });
  return stream.on("wantTrailers", () => stream.sendTrailers({ ...trailers }));
}

/** Answers any call with JSON that tells how it arrived. */
export const mirror: Handler = (stream, headers, raw) => {
  const socket = stream.session!.socket as any;
  const facts = {
    path: headers[":path"],
    authority: headers[":authority"],
    sni: socket.servername || undefined,
    client: socket.getPeerCertificate?.().subject?.CN,
    raw,
  };
  respond(stream.resume()).end(frame(0, JSON.stringify(facts)));
};

interface Options {
  tls?: SecureServerOptions;
  at?: number | string;
  host?: string;
}

export async function startHttp2(handler: Handler = mirror, { tls, at, host }: Options = {}) {
  const server = tls ? createSecureServer(tls) : createServer();
  const paths: string[] = [];
  server.on(
    "stream",
    (stream: ServerHttp2Stream, headers: IncomingHttpHeaders, _: number, raw: string[]) => {
      paths.push(headers[":path"]!);
      handler(
        stream.on("error", () => {}),
        headers,
        raw,
      );
    },
  );
  return { ...(await listen(server, at, host)), paths };
}

/** A CONNECT proxy that leads every host to one port on loopback, or else answers `status`. */
export async function startTunnel(port: number, status = "200 OK") {
  const targets: string[] = [];
  const server = createHttpServer().on("connect", (request, client) => {
    targets.push(request.url!);
    if (!status.startsWith("200")) return void client.end(`HTTP/1.1 ${status}\r\n\r\n`);
    const upstream = connect(port, "127.0.0.1").on("error", () => client.destroy());
    client.write(`HTTP/1.1 ${status}\r\n\r\n`);
    client
      .on("close", () => upstream.destroy())
      .pipe(upstream)
      .pipe(client);
  });
  return { ...(await listen(server)), targets };
}
