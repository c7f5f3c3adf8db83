import type { SecureServerOptions, ServerHttp2Stream } from "node:http2";
import { afterAll } from "vitest";
import { packagePath } from "#main/core/resources.ts";
import { startDemo } from "#main/demo/server.ts";
import { type Handler, startHttp2 } from "#support/wire-servers.ts";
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
export async function scriptedServer(answer: Handler, tls?: SecureServerOptions) {
  const handler: Handler = (stream, ...rest) => answer(stream.resume(), ...rest);
  return (await startHttp2(handler, { tls })).address;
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
