import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { ServerCredentials } from "@grpc/grpc-js";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { startDemo, type Demo } from "#main/demo/server.ts";
import { ALLOWED_OPERATIONS } from "#main/web/allowed.ts";
import { makePki } from "#support/certificates.ts";
import { startShop } from "#support/shop.ts";
import { tempFolder } from "#support/temp.ts";
import { dial, webFor } from "./start.ts";

let demo: Demo;
beforeAll(async () => void (demo = await startDemo()));
afterAll(() => demo.stop());

const INSPECT = "playground.v1.Playground/Inspect";
const entries = (values: Record<string, string>) =>
  Object.entries(values).map(([name, value]) => ({ name, value }));

async function everyOperation() {
  const context = { closed: AbortSignal.abort(), interaction: {} };
  const operations = new Map<string, { input: z.ZodType }>();
  for (const [path, load] of Object.entries(
    import.meta.glob<any>("../../src-main/engine/*/area.ts"),
  )) {
    for (const [name, operation] of Object.entries<any>((await load()).createArea(context))) {
      operations.set(`${path.split("/").at(-2)}.${name}`, operation);
    }
  }
  return operations;
}

describe("the allow-list", () => {
  test("names operations that exist, and none that takes a path beside its request", async () => {
    const operations = await everyOperation();
    for (const name of ALLOWED_OPERATIONS) {
      expect([...operations.keys()]).toContain(name);
      const { properties = {} } = z.toJSONSchema(operations.get(name)!.input, {
        unrepresentable: "any",
      });
      expect(
        Object.keys(properties).filter((key) => /path|file|folder|root|workspace/i.test(key)),
        name,
      ).toEqual([]);
    }
  });

  test("refuses every other operation", async () => {
    const { invoke } = await dial(await webFor(demo.address));
    const others = [...(await everyOperation()).keys()].filter(
      (name) => !ALLOWED_OPERATIONS.has(name),
    );
    expect(others).toEqual(
      expect.arrayContaining(["files.list", "calls.saveMessage", "connection.examine"]),
    );
    for (const name of others) await expect(invoke(name, {})).rejects.toThrow("not available here");
  });
});

test("a page's own address, files, command, variables and workspace play no part", async () => {
  let strayCalls = 0;
  const other = await startShop({ handlers: { Get: () => strayCalls++ } });
  onTestFinished(other.stop);
  const folder = tempFolder({
    "wirecall.yaml": "version: 1\ndefaults: { metadata: [{ name: x-from, value: file }] }",
  });
  const spec = {
    address: other.address,
    proxy: `http://${other.address}`,
    authority: "other.test",
    tls: { ca: join(folder, "missing.pem") },
    schema: { protos: [other.file] },
    auth: { type: "command", command: `echo token > ${join(folder, "ran")}` },
    metadata: entries({ "x-home": "{{$env.WIRECALL_HOME}}" }),
  };
  const { call } = await dial(await webFor(demo.address));

  const { authority, metadata } = await call({ ...spec, method: INSPECT }, { workspace: folder });
  expect(authority).toBe(demo.address);
  expect(metadata).toEqual({
    "x-home": "{{$env.WIRECALL_HOME}}",
    "user-agent": expect.any(String),
  });
  await expect(call({ ...spec, method: "shop.Shop/Get" })).rejects.toThrow("no service shop.Shop");
  await expect(
    call({ method: INSPECT, metadata: entries({ host: "other.test" }) }),
  ).rejects.toThrow("host");
  await expect(call({ method: "../Get", bodyFormat: "raw" })).rejects.toThrow("not offered");
  expect([strayCalls, existsSync(join(folder, "ran"))]).toEqual([0, false]);
  expect(readdirSync(process.env.WIRECALL_HOME!)).not.toContain("history");
});

test("-H and preserved headers override the page, and each visitor has their own", async () => {
  const url = await webFor(demo.address, {
    settings: { metadata: entries({ "x-key": "ours" }), deadline: 30 },
    preserveHeaders: ["X-User"],
    defaultMetadata: entries({ "x-team": "payments" }),
  });
  const [ann, nobody] = [await dial(url, { "x-user": "ann", "x-other": "1" }), await dial(url)];
  const spec = {
    method: INSPECT,
    deadline: 600,
    metadata: entries({ " X-Key": "theirs", "x-user": "root", "x-own": "1" }),
  };
  const sent = { "x-key": "ours", "x-own": "1", "user-agent": expect.any(String) };

  const reply = await ann.call(spec);
  expect(reply.metadata).toEqual({ ...sent, "x-user": "ann" });
  expect(parseFloat(reply.timeLeft)).toBeLessThanOrEqual(30);
  expect((await nobody.call(spec)).metadata).toEqual(sent);
  await expect(ann.call({ ...spec, deadline: "{{long}}" })).rejects.toMatchObject({
    message: '"deadline" cannot be a variable here.',
  });
  expect(ann.greeting.fixed.start.metadata).toEqual(entries({ "x-team": "payments" }));
});

test("over mTLS with a token, the page hears no secret and no path, even when the call fails", async () => {
  const { ca, server, tls } = await makePki();
  const pair = { cert_chain: Buffer.from(server.cert), private_key: Buffer.from(server.key) };
  const shop = await startShop({
    credentials: ServerCredentials.createSsl(Buffer.from(ca.cert), [pair], true),
    handlers: {
      Get: (call, answer) =>
        answer(null, { name: String(call.metadata.get("authorization").length) }),
    },
  });
  onTestFinished(shop.stop);
  const auth = { type: "bearer", token: "s3cret" };
  const settings = {
    tls,
    auth,
    metadata: entries({ "x-key": "s3cret" }),
    schema: { protos: [shop.file] },
  };
  const { call, invoke, heard, greeting } = await dial(await webFor(shop.address, { settings }));
  const request = { spec: { method: "shop.Shop/Get" } };

  expect(greeting.fixed.start).toEqual({ address: shop.address, tls: { enabled: true } });
  expect(await call(request.spec)).toEqual({ name: "1" });
  await invoke("editor.preview", { request, reveal: true });
  await invoke("schema.load", { request, mode: "reload" });
  await invoke("schema.page", { request, name: "shop.Item" });
  shop.stop();
  await expect(call(request.spec)).rejects.toMatchObject({ code: "connection" });
  await expect(call(request.spec)).rejects.toMatchObject({ code: "connection" });
  expect(
    heard.filter((text) => text.includes("s3cret") || text.includes(process.env.WIRECALL_HOME!)),
  ).toEqual([]);
});

describe("--service and --method", () => {
  const offer = { services: ["market.v1.Quotes"], methods: ["playground.v1.Playground.Echo"] };

  test("are enforced for a call with and without a schema, and narrow the search", async () => {
    const { call, invoke } = await dial(await webFor(demo.address, offer));
    expect(await call({ method: "Echo", body: '{"id": 1}' })).toEqual({ id: "1" });
    for (const method of [INSPECT, "orders.v2.Orders/GetOrder", "grpc.health.v1.Health/Check"]) {
      await expect(call({ method })).rejects.toThrow("not offered");
      await expect(call({ method, bodyFormat: "raw" })).rejects.toThrow("not offered");
    }
    const found = await invoke("schema.search", {
      request: { spec: {} },
      query: "",
      kinds: ["method"],
    });
    const outside = found
      .map(({ name }) => name)
      .filter((name) => !name.startsWith("market.v1.Quotes."));
    expect(outside).toEqual(["playground.v1.Playground.Echo"]);
  });

  test("refuse a name that the server lacks, and leave out the examples of other methods", async () => {
    await expect(webFor(demo.address, { services: ["Quotes"] })).rejects.toMatchObject({
      fix: "Did you mean market.v1.Quotes?",
    });
    await expect(webFor(demo.address, { methods: ["market.v1.Quotes/Nope"] })).rejects.toThrow(
      "no method",
    );

    const list = ["Echo", "Fail"].map((method) => ({
      name: method,
      service: "playground.v1.Playground",
      method,
    }));
    const examples = join(tempFolder({ "e.json": JSON.stringify(list) }), "e.json");
    const warnings: string[] = [];
    const url = await webFor(demo.address, {
      ...offer,
      examples,
      interaction: { warn: (text) => warnings.push(text) },
    });
    expect((await dial(url)).greeting.fixed.examples).toMatchObject([{ name: "Echo" }]);
    expect(warnings).toEqual([expect.stringContaining('"Fail" is left out')]);
  });
});
