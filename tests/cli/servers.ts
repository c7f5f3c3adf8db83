import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerHttp2Stream } from "node:http2";
import type { AddressInfo } from "node:net";
import { afterAll, onTestFinished } from "vitest";
import { packagePath } from "#main/core/resources.ts";
import { startDemo } from "#main/demo/server.ts";
import { frame } from "#support/wire.ts";

export const DEMO_PROTOSET = packagePath("out/resources/demo.binpb");
export const DEMO_PROTOS = packagePath("resources/demo");

/** The demo's address. It runs until the file's tests are over. */
export async function demoForFile() {
  const demo = await startDemo();
  afterAll(() => demo.stop());
  return demo.address;
}

/** An HTTP/2 server that does as it is told, until the test ends. */
export async function scriptedServer(
  answer: (stream: ServerHttp2Stream, headers: IncomingHttpHeaders) => void,
) {
  const server = createServer().on("stream", (stream, headers) => {
    answer(stream.on("error", () => {}).resume(), headers);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Sends headers and messages. With `trailers`, it ends the call too. */
export function reply(stream: ServerHttp2Stream, messages: Uint8Array[], trailers?: object) {
  stream.respond(
    { "content-type": "application/grpc" },
    { waitForTrailers: true, sendDate: false },
  );
  stream.on("wantTrailers", () => stream.sendTrailers({ "grpc-status": "0", ...trailers }));
  for (const message of messages) stream.write(frame(0, message));
  if (trailers) stream.end();
}

export const jsonLines = (text: string) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
