// A bare HTTP/2 server that writes ready-made gRPC frames, faster than any client reads them.
import { fork } from "node:child_process";
import { once } from "node:events";
import { createServer, type ServerHttp2Stream } from "node:http2";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { BinaryReader, BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { tempFolder } from "./temp.ts";

const PROTO = `syntax = "proto3";
package bench;
service Feed {
  rpc One(Ask) returns (Tick);
  // \`count\` messages of 26 bytes.
  rpc Stream(Ask) returns (stream Tick);
  // One message of \`count\` items, 28 bytes each.
  rpc Big(Ask) returns (Ticks);
}
message Ask { uint32 count = 1; }
message Tick { string symbol = 1; double bid = 2; uint32 size = 3; fixed32 sequence = 4; string venue = 5; }
message Ticks { repeated Tick ticks = 1; }
`;

const BATCH = 2000;
const TICK = new BinaryWriter()
  .tag(1, WireType.LengthDelimited)
  .string("ACME")
  .tag(2, WireType.Bit64)
  .double(101.25)
  .tag(3, WireType.Varint)
  .uint32(100)
  .tag(5, WireType.LengthDelimited)
  .string("NY")
  .tag(4, WireType.Bit32)
  .fixed32(0)
  .finish();

function frame(message: Uint8Array) {
  const bytes = Buffer.concat([Buffer.alloc(5), message]);
  bytes.writeUInt32BE(message.length, 1);
  return bytes;
}

/** Copies of a record that ends in a tick, with their sequence numbers counting from `first`. */
function numbered(record: Buffer, first: number, count: number) {
  const bytes = Buffer.alloc(record.length * count, record);
  for (let at = 0; at < count; at++) bytes.writeUInt32LE(first + at, (at + 1) * record.length - 4);
  return bytes;
}

function* replies(method: string, count: number) {
  if (method === "One") yield numbered(frame(TICK), count, 1);
  if (method === "Big") yield frame(numbered(Buffer.from([0x0a, TICK.length, ...TICK]), 1, count));
  for (let done = 0; method === "Stream" && done < count; done += BATCH) {
    yield numbered(frame(TICK), done + 1, Math.min(BATCH, count - done));
  }
}

async function answer(stream: ServerHttp2Stream, path: string) {
  const head = { ":status": 200, "content-type": "application/grpc" };
  if (!path.startsWith("/bench.Feed/"))
    return stream.respond({ ...head, "grpc-status": "12" }, { endStream: true });
  const chunks: Buffer[] = [];
  await once(
    stream.on("data", (chunk: Buffer) => chunks.push(chunk)),
    "end",
  );
  const request = Buffer.concat(chunks);
  const count = request.length > 5 ? new BinaryReader(request.subarray(6)).uint32() : 0;
  stream.respond(head, { waitForTrailers: true });
  stream.on("wantTrailers", () => stream.sendTrailers({ "grpc-status": "0" }));
  for (const bytes of replies(path.slice("/bench.Feed/".length), count)) {
    if (stream.destroyed) return;
    if (!stream.write(bytes)) await once(stream, "drain");
  }
  stream.end();
}

const THIS_FILE = fileURLToPath(import.meta.url);

/** Starts it in a process of its own. It has no reflection: `proto` is its schema's file. */
export async function startFrameServer() {
  const child = fork(THIS_FILE, { execArgv: ["--import", "tsx"] });
  const [port] = await once(child, "message");
  const proto = join(tempFolder({ "feed.proto": PROTO }), "feed.proto");
  return { address: `127.0.0.1:${port}`, proto, stop: () => void child.kill("SIGKILL") };
}

if (process.argv[1] === THIS_FILE) {
  const server = createServer({ maxSessionMemory: 1000 }).on("stream", (stream, headers) => {
    stream.on("error", () => {});
    answer(stream, headers[":path"] ?? "").catch(() => {});
  });
  server.on("connection", (socket) => socket.setNoDelay());
  server.listen(0, "127.0.0.1", () => process.send!((server.address() as AddressInfo).port));
  process.on("disconnect", () => process.exit());
}
