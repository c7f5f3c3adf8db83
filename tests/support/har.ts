// A real connect-node server, and a HAR file of calls to it, written as browsers write theirs.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { Code, ConnectError } from "@connectrpc/connect";
import { connectNodeAdapter } from "@connectrpc/connect-node";
import { schemaOf } from "./schema.ts";
import { EVERYTHING, frame, join, len, varint } from "./wire.ts";

const leaf = (name: string) => join(len(1, name), varint(2, 200));
const CONNECT = { "connect-protocol-version": "1" };
const STREAM = { "content-type": "application/connect+proto", "connect-accept-encoding": "gzip" };

const CALLS: [method: string, headers: Record<string, string>, body: Buffer][] = [
  ["Get", { "content-type": "application/grpc-web+proto", "x-team": "a" }, frame(0, leaf("web"))],
  ["Get", { "content-type": "application/grpc-web+proto" }, frame(0, leaf("missing"))],
  ["Get", { "content-type": "application/proto", ...CONNECT }, leaf("unary")],
  ["Get", { "content-type": "application/json", ...CONNECT }, Buffer.from('{"name":"missing"}')],
  ["Watch", STREAM, frame(0, leaf("stream"))],
];

const pairs = (headers: Headers) => [...headers].map(([name, value]) => ({ name, value }));

async function record(url: string, headers: Headers, body: Buffer) {
  const response = await fetch(url, { method: "POST", headers, body });
  const text = Buffer.from(await response.arrayBuffer()).toString("base64");
  headers.set("sec-fetch-mode", "cors");
  return {
    startedDateTime: new Date().toISOString(),
    request: {
      method: "POST",
      url,
      headers: pairs(headers),
      bodySize: body.length,
      postData: { text: body.toString("latin1") },
    },
    response: {
      status: response.status,
      headers: pairs(response.headers),
      content: { text, encoding: "base64" },
    },
  };
}

export async function recordHar() {
  const service = (await schemaOf(EVERYTHING)).registry.getService("lab.Lab");
  const handler = connectNodeAdapter({
    requestPathPrefix: "/api",
    compressMinBytes: 0,
    routes: (router) =>
      router.service(service, {
        get({ name, id }) {
          if (name === "missing") throw new ConnectError("no such leaf", Code.NotFound);
          return { oneString: name, oneInt64: id };
        },
        async *watch({ name }) {
          yield* [{ name }, { name, id: 2n }];
        },
      }),
  });
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const page = { request: { method: "GET", url: origin, headers: [] }, response: null };
  const calls = await Promise.all(
    CALLS.map(([method, headers, body]) =>
      record(`${origin}/api/lab.Lab/${method}`, new Headers(headers), body),
    ),
  );
  return {
    origin,
    har: JSON.stringify({ log: { version: "1.2", entries: [page, ...calls] } }, null, 2),
    stop: () => server.close().closeAllConnections(),
  };
}
