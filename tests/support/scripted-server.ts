// Servers whose every byte a test decides, even those that no HTTP library would send.
import { once } from "node:events";
import { createServer as createHttp1, type IncomingHttpHeaders } from "node:http";
import { createServer as createHttp2 } from "node:http2";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import { Duplex } from "node:stream";

export type Fields = Record<string, string | string[]>;
export type HttpVersion = "1.1" | "2";

/** One response. Only `head`, `data` and `cut` exist in HTTP/1.1. */
export interface Wire {
  streamId: number;
  request: IncomingHttpHeaders;
  /** The request's body, once it has ended. */
  body: Promise<Buffer>;
  head(status: number, fields: Fields, end?: boolean): void;
  data(bytes: Uint8Array | string, end?: boolean): void;
  trailers(fields: Fields): void;
  reset(code: number): void;
  goaway(lastStreamId: number, code?: number): void;
  frame(type: number, flags: number, streamId: number, payload: Uint8Array): void;
  /** Closes the socket once all that was written has left. */
  cut(): void;
}

const MAX_FRAME = 16_384;

function hpackText(text: string) {
  const bytes = Buffer.from(text, "latin1");
  const length = [Math.min(bytes.length, 127)];
  let rest = bytes.length - 127;
  for (; rest >= 128; rest >>= 7) length.push((rest & 127) | 128);
  return Buffer.concat([Buffer.from(rest < 0 ? length : [...length, rest]), bytes]);
}

/** Every field as a literal that is not indexed. */
function hpack(fields: Fields) {
  const pairs = Object.entries(fields).flatMap(([name, values]) =>
    [values].flat().flatMap((value) => [Buffer.of(0), hpackText(name), hpackText(value)]),
  );
  return Buffer.concat(pairs);
}

function numbers(...values: number[]) {
  const bytes = Buffer.alloc(values.length * 4);
  values.forEach((value, at) => bytes.writeUInt32BE(value, at * 4));
  return bytes;
}

function http2Wire(socket: Socket, streamId: number): Omit<Wire, "request" | "body"> {
  function frame(type: number, flags: number, id: number, payload: Uint8Array) {
    const head = Buffer.concat([Buffer.of(0, 0, 0, type, flags), numbers(id)]);
    head.writeUIntBE(payload.length, 0, 3);
    // What one turn writes goes out together, as from a server with a write buffer.
    socket.cork();
    socket.write(Buffer.concat([head, payload]));
    process.nextTick(() => socket.uncork());
  }
  function headers(fields: Fields, end: boolean) {
    const block = hpack(fields);
    for (let at = 0; at === 0 || at < block.length; at += MAX_FRAME) {
      const flags = (at === 0 && end ? 1 : 0) | (at + MAX_FRAME >= block.length ? 4 : 0);
      frame(at === 0 ? 1 : 9, flags, streamId, block.subarray(at, at + MAX_FRAME));
    }
  }
  return {
    streamId,
    frame,
    head: (status, fields, end = false) => headers({ ":status": `${status}`, ...fields }, end),
    data(content, end = false) {
      const bytes = Buffer.from(content);
      for (let at = 0; at === 0 || at < bytes.length; at += MAX_FRAME) {
        const isLast = end && at + MAX_FRAME >= bytes.length;
        frame(0, isLast ? 1 : 0, streamId, bytes.subarray(at, at + MAX_FRAME));
      }
    },
    trailers: (fields) => headers(fields, true),
    reset: (code) => frame(3, 0, streamId, numbers(code)),
    goaway: (lastStreamId, code = 0) => frame(7, 0, 0, numbers(lastStreamId, code)),
    cut: () => void socket.end(),
  };
}

function bodyOf(request: NodeJS.ReadableStream) {
  const chunks: Buffer[] = [];
  request.on("data", (chunk) => chunks.push(chunk)).on("error", () => {});
  return new Promise<Buffer>((resolve) => request.on("end", () => resolve(Buffer.concat(chunks))));
}

/** Node reads the requests, and never learns of the responses. */
function overHttp2(script: (wire: Wire) => unknown) {
  return createServer({ noDelay: true }, (socket) => {
    const inner = new Duplex({
      read() {},
      write: (chunk, _, done) => (socket.writable && socket.write(chunk), done()),
    });
    socket.on("data", (chunk) => inner.push(chunk)).on("close", () => inner.destroy());
    createHttp2({ maxSessionMemory: 1000 })
      .on("stream", (stream, request) =>
        script({ ...http2Wire(socket, stream.id!), request, body: bodyOf(stream) }),
      )
      .emit("connection", inner);
  });
}

function overHttp1(script: (wire: Wire) => unknown) {
  return createHttp1((request, response) => {
    const wire: Partial<Wire> = {
      request: request.headers,
      body: bodyOf(request),
      head(status, fields, end) {
        response.writeHead(status, fields).flushHeaders();
        if (end) response.end();
      },
      data: (bytes, end) => void (end ? response.end(bytes) : response.write(bytes)),
      cut: () => void setImmediate(() => request.socket.end()),
    };
    script(wire as Wire);
  });
}

export async function startScripted(http: HttpVersion, script: (wire: Wire) => unknown) {
  const server: Server = http === "2" ? overHttp2(script) : overHttp1(script);
  const sockets = new Set<Socket>();
  const seen = { connections: 0 };
  server.on("connection", (socket) => {
    seen.connections++;
    sockets.add(socket.on("error", () => {}).on("close", () => sockets.delete(socket)));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    address: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    seen,
    sockets,
    stop() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
