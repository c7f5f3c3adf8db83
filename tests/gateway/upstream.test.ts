import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { expect, test } from "vitest";
import { ask, begin } from "#support/http.ts";
import { freePort } from "#support/peers.ts";
import { shopProto } from "#support/shop.ts";
import { gatewayFor, shopFor } from "./start.ts";

const PATIENTLY = { timeout: 20_000 };
const get = (url: string, body = '{"name": "a"}', method = "Get") =>
  ask(`${url}/v1/shop.Shop/${method}`, { body });

/** The value at which a counter comes to rest. */
async function settled(count: () => number) {
  for (let before = -1; ; await delay(300)) {
    if (count() === before && before > 0) return before;
    before = count();
  }
}

test("starts before its upstream, and follows it up and down", async () => {
  const port = await freePort();
  const url = await gatewayFor(`127.0.0.1:${port}`);
  const statuses = async () => [
    (await get(url)).status,
    (await ask(`${url}/actuator/health`)).status,
    (await ask(`${url}/actuator/health/liveness`)).status,
  ];
  expect(await statuses()).toEqual([503, 503, 200]);
  expect((await get(url)).json()).toMatchObject({
    code: 14,
    message: expect.stringContaining(`${port}`),
  });
  for (let round = 0; round < 2; round++) {
    const shop = await shopFor({ port });
    expect(await statuses()).toEqual([200, 200, 200]);
    shop.stop();
    expect(await statuses()).toEqual([503, 503, 200]);
  }
});

test("picks up a server's new method, request field and reply field", async () => {
  let shop = await shopFor();
  const url = await gatewayFor(shop.address);
  async function restart(options) {
    shop.stop();
    shop = await shopFor({ port: shop.port, ...options });
  }
  expect((await get(url, "{}", "Put")).status).toBe(404);

  await restart({ proto: shopProto("int32 size = 2;", "rpc Put(Item) returns (Item);") });
  await expect
    .poll(async () => (await get(url, '{"size": 2}', "Put")).json(), PATIENTLY)
    .toEqual({ size: 2 });

  const handlers = { Get: (_, answer) => answer(null, { colour: "red" }) };
  await restart({ proto: shopProto("string colour = 3;"), handlers });
  await expect.poll(async () => (await get(url)).json(), PATIENTLY).toEqual({ colour: "red" });
  expect((await get(url, "{}", "Put")).status).toBe(404);
});

test("works from files, follows their changes and outlasts a broken save", async () => {
  const shop = await shopFor({ reflection: false });
  const bare = await get(await gatewayFor(shop.address));
  expect([bare.status, bare.json().message]).toEqual([502, expect.stringContaining("reflection")]);

  const errors: string[] = [];
  const url = await gatewayFor(shop.address, {
    settings: { schema: { protos: [shop.file] } },
    log: { error: (line) => errors.push(line) },
  });
  expect((await get(url)).json()).toEqual({ name: "a" });
  writeFileSync(shop.file, "syntax = ");
  await expect
    .poll(async () => [(await get(url)).status, errors.length], PATIENTLY)
    .toEqual([200, 1]);
  writeFileSync(shop.file, shopProto().replace("string name", "string title"));
  await expect
    .poll(async () => (await get(url, '{"title": "b"}')).json(), PATIENTLY)
    .toEqual({ title: "b" });
});

test.each(["Get", "Watch", "Upload"])("cancels %s when its client leaves", async (method) => {
  const seen: string[] = [];
  const hold = (call) => {
    seen.push("called");
    call.on("cancelled", () => seen.push("cancelled"));
  };
  const shop = await shopFor({ handlers: { [method]: hold } });
  const { sending } = begin(`${await gatewayFor(shop.address)}/v1/shop.Shop/${method}`);
  sending[method === "Upload" ? "write" : "end"]("{}\n");
  await expect.poll(() => seen, PATIENTLY).toEqual(["called"]);
  sending.destroy();
  await expect.poll(() => seen, PATIENTLY).toEqual(["called", "cancelled"]);
});

const TOTAL = 2000;
const ITEM = { name: "x".repeat(50_000) };

test("a client that does not read holds the server back, and then gets everything", async () => {
  let written = 0;
  async function Watch(call) {
    for (; written < TOTAL; written++) if (!call.write(ITEM)) await once(call, "drain");
    call.end();
  }
  const shop = await shopFor({ handlers: { Watch } });
  const { sending, response } = begin(`${await gatewayFor(shop.address)}/v1/shop.Shop/Watch`);
  sending.end();
  const answer = await response;
  expect(await settled(() => written)).toBeLessThan(TOTAL / 2);
  let bytes = 0;
  for await (const chunk of answer) bytes += chunk.length;
  expect(bytes).toBe(TOTAL * (JSON.stringify(ITEM).length + 1));
});

test("a server that does not read holds the client back", async () => {
  const shop = await shopFor({ handlers: { Upload() {} } });
  const { sending } = begin(`${await gatewayFor(shop.address)}/v1/shop.Shop/Upload`);
  let written = 0;
  const pump = () => {
    if (++written < TOTAL) sending.write(`${JSON.stringify(ITEM)}\n`, (error) => error || pump());
  };
  pump();
  expect(await settled(() => written)).toBeLessThan(TOTAL / 2);
  sending.destroy();
});

test("a server that dies mid-stream leaves what had arrived, and an error line", async () => {
  const shop = await shopFor({ handlers: { Watch: (call) => call.write({ name: "a" }) } });
  const { sending, response } = begin(`${await gatewayFor(shop.address)}/v1/shop.Shop/Watch`);
  sending.end();
  const answer = await response;
  shop.stop();
  const lines = (await answer.toArray()).join("").trimEnd().split("\n");
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { name: "a" },
    { error: { code: 14 } },
  ]);
});
