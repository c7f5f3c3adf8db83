import { once } from "node:events";
import { createServer, type ServerHttp2Session, type ServerHttp2Stream } from "node:http2";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { tempFolder } from "./temp.ts";

const PROTO = `syntax = "proto3";
package raw;
service Notes { rpc Follow(Note) returns (stream Note); }
message Note { string text = 1; }`;

export const note = (text: string) => Buffer.from([0x0a, text.length, ...Buffer.from(text)]);

/**
 * A server whose replies a test writes byte by byte. `calls` gains each call as it begins, and
 * ending its stream ends it OK.
 */
export async function startRawServer(proto = PROTO) {
  const sessions = new Set<ServerHttp2Session>();
  const calls: { stream: ServerHttp2Stream; reply(message: Uint8Array): void }[] = [];
  const server = createServer()
    .on("session", (session) => sessions.add(session.on("error", () => {})))
    .on("stream", (stream) => {
      stream.on("error", () => {}).resume();
      stream.respond(
        { ":status": 200, "content-type": "application/grpc" },
        { waitForTrailers: true },
      );
      stream.on("wantTrailers", () => stream.sendTrailers({ "grpc-status": "0" }));
      function reply(message: Uint8Array) {
        const frame = Buffer.concat([Buffer.alloc(5), message]);
        frame.writeUInt32BE(message.length, 1);
        stream.write(frame);
      }
      calls.push({ stream, reply });
    });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    calls,
    address: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    proto: join(tempFolder({ "notes.proto": proto }), "notes.proto"),
    stop() {
      server.close();
      for (const session of sessions) session.destroy();
    },
  };
}
