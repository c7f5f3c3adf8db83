import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { startDemo, type Demo } from "#main/demo/server.ts";
import {
  connect,
  createGatewayHandler,
  loadSchema,
  StatusError,
  WirecallError,
} from "#main/library.ts";
import { ask } from "#support/http.ts";
import { protosetOf } from "#support/schema.ts";
import { shopProto, startShop } from "#support/shop.ts";
import { tempFolder } from "#support/temp.ts";

let demo: Demo;
beforeAll(async () => void (demo = await startDemo()));
afterAll(() => demo.stop());

function connected(address = demo.address, options = {}) {
  const server = connect(address, options);
  onTestFinished(server.close);
  return server;
}

test("sends JavaScript's own values as ProtoJSON means them", async () => {
  const sample = {
    blob: Buffer.from([0, 255]),
    tags: new Set(["a"]),
    scores: new Map([["b", 1]]),
    numbers: { doubleValue: NaN, uint64Value: 2n ** 64n - 1n },
    wellKnown: { at: new Date(0) },
  };
  expect(await connected().call("Echo", sample).reply()).toEqual({
    blob: "AP8=",
    tags: ["a"],
    scores: { b: 1 },
    numbers: { doubleValue: "NaN", uint64Value: "18446744073709551615" },
    wellKnown: { at: "1970-01-01T00:00:00Z" },
  });
});

test("a call's metadata replaces the connection's, and a list is a client stream", async () => {
  const server = connected(demo.address, { metadata: { a: "1", b: "1" } });
  const { metadata } = await server.call("Inspect", {}, { metadata: { B: ["2", "3"] } }).reply();
  expect(metadata).toMatchObject({ a: "1", b: "2, 3" });
  expect(await server.call("Collect", [{}, {}]).reply()).toMatchObject({ count: 2 });
  expect(await server.call("Collect").reply()).toEqual({});
});

test("a status comes as a StatusError, after the messages before it", async () => {
  const seen: unknown[] = [];
  const read = async () => {
    for await (const tick of connected().call("Count", { count: 1, endCode: 15 })) seen.push(tick);
  };
  await expect(read()).rejects.toBeInstanceOf(StatusError);
  expect(seen).toEqual([{ number: 1 }]);
  await expect(connected().call("Fail").reply()).rejects.toMatchObject({
    status: "RESOURCE_EXHAUSTED",
    details: expect.arrayContaining([
      { type: "google.rpc.RetryInfo", value: { retryDelay: expect.any(String) } },
    ]),
  });
});

test("a mistake is a WirecallError that names it", async () => {
  const server = connected();
  const twice = server.call("Echo");
  await twice.reply();
  for (const [call, message] of [
    [server.call("Echo", { txet: "" }), "txet"],
    [server.call("Ecko"), "no method"],
    [server.call("Echo", new Set([{}]).values()), "not a stream"],
    [server.call("Count"), "exactly one"],
    [twice, "only once"],
  ] as const) {
    const error = await call.reply().catch((thrown) => thrown);
    expect([error instanceof WirecallError, error.message]).toEqual([
      true,
      expect.stringContaining(message),
    ]);
  }
});

test("descriptors in memory serve with no reflection, and a break or a signal cancels", async () => {
  let cancelled = 0;
  const Watch = (call) => call.on("cancelled", () => cancelled++).write({ name: "a" });
  const shop = await startShop({ reflection: false, handlers: { Watch } });
  onTestFinished(shop.stop);
  const server = connected(shop.address, { schema: { descriptors: [protosetOf(shopProto())] } });
  for await (const item of server.call("Watch")) {
    expect(item).toEqual({ name: "a" });
    break;
  }
  const stop = new AbortController();
  const read = async () => {
    for await (const _ of server.call("Watch", {}, { signal: stop.signal })) stop.abort();
  };
  await expect(read()).rejects.toMatchObject({ status: "CANCELLED" });
  await expect.poll(() => cancelled, { timeout: 20_000 }).toBe(2);
});

test("a folder with a broken file loads, and says what did not", async () => {
  const schema = await loadSchema({
    protos: [tempFolder({ "shop.proto": shopProto(), "bad.proto": "messag" })],
  });
  expect([await schema.list(), schema.problems()]).toEqual([
    ["shop.Shop"],
    [expect.stringContaining("bad.proto:1")],
  ]);
});

test("a mounted gateway follows a router that cuts the path, and refuses a body that was read", async () => {
  const api = await createGatewayHandler(demo.address, { basePath: "/api" });
  const route: RequestListener = async (request, response) => {
    Object.assign(request, { originalUrl: request.url, url: request.url!.replace("/api", "") });
    if (request.headers["x-parse"]) await text(request);
    if (!api.handle(request, response)) response.end("ours");
  };
  const server = createServer(route).listen(0, "127.0.0.1");
  onTestFinished(() => (api.close(), void server.close()));
  await once(server, "listening");
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const url = `${origin}/api/v1/playground.v1.Playground/Echo`;

  expect((await ask(url, { body: '{"id": 1}' })).json()).toEqual({ id: "1" });
  expect((await ask(`${origin}/apiary`)).text).toBe("ours");
  const parsed = await ask(url, { body: '{"id": 1}', headers: { "x-parse": "1" } });
  expect([parsed.status, parsed.json().message]).toEqual([
    500,
    expect.stringContaining("body parser"),
  ]);
});
