import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startDemo, type Demo } from "#main/demo/server.ts";
import { ask } from "#support/http.ts";
import { gatewayFor, shopFor } from "./start.ts";

let demo: Demo;
beforeAll(async () => void (demo = await startDemo()));
afterAll(() => demo.stop());

const ECHO = "/v1/playground.v1.Playground/Echo";

test("/actuator/services has grpc-mate's shape", async () => {
  const url = await gatewayFor((await shopFor()).address);
  const method = (name: string) => ({
    name,
    input: "shop.Item",
    output: "shop.Item",
    route: `/shop.Shop/${name}`,
  });
  expect((await ask(`${url}/actuator/services`)).json()).toEqual({
    services: [{ name: "shop.Shop", methods: ["Get", "Watch", "Upload"].map(method) }],
    types: [{ name: "shop.Item", template: { name: "" } }],
  });
});

test("a template can be posted as it stands", async () => {
  const url = await gatewayFor(demo.address);
  const { types } = (await ask(`${url}/actuator/services`)).json();
  const { template } = types.find(({ name }) => name === "playground.v1.Sample");
  expect(template).toMatchObject({ id: "0", word: "", child: {}, wellKnown: { took: "0s" } });
  expect((await ask(url + ECHO, { body: JSON.stringify(template) })).status).toBe(200);
});

test("the OpenAPI document describes methods and types, and every reference resolves", async () => {
  const url = await gatewayFor(demo.address, { basePath: "api/" });
  const reply = await ask(`${url}/openapi.json`);
  const { servers, paths, components } = reply.json();
  expect(servers).toEqual([{ url: "/api" }]);
  expect(paths[ECHO].post.description).toBe("Returns the very bytes that it was sent.");
  const count = paths["/v1/playground.v1.Playground/Count"].post;
  expect(Object.keys(count.requestBody.content)).toEqual(["application/json"]);
  expect(Object.keys(count.responses[200].content)).toEqual(["application/x-ndjson"]);
  expect(components.schemas["playground.v1.Sample"].properties).toMatchObject({
    id: { type: "string", format: "int64" },
    tags: { type: "array", items: { type: "string" } },
    scores: { additionalProperties: { type: "integer" } },
    child: { $ref: "#/components/schemas/playground.v1.Sample" },
  });
  expect(components.schemas["playground.v1.WellKnown"].properties.at.format).toBe("date-time");
  const referred = [...reply.text.matchAll(/"#\/components\/schemas\/([^"]+)"/g)].map(
    ([, name]) => name,
  );
  expect(new Set(referred)).toEqual(new Set(Object.keys(components.schemas)));
  expect((await ask(url.replace("/api", ECHO), { body: "" })).status).toBe(404);
});

describe("the guard", () => {
  test.each([
    { host: "other.test" },
    { host: "localhost.other.test" },
    { host: "other.test", origin: "http://other.test" },
    { origin: "http://other.test" },
    { origin: "http://127.0.0.1:1" },
    { origin: "null" },
  ])("refuses %j", async (headers) => {
    const url = await gatewayFor(demo.address);
    for (const reply of [
      await ask(url + ECHO, { body: "{}", headers }),
      await ask(url + ECHO, { method: "OPTIONS", headers }),
      await ask(`${url}/actuator/services`, { headers }),
    ]) {
      expect([reply.status, reply.headers["access-control-allow-origin"]]).toEqual([
        403,
        undefined,
      ]);
    }
  });

  test("admits the hosts and origins that are named, with a preflight", async () => {
    const origin = "https://app.test";
    const url = await gatewayFor(demo.address, {
      allowOrigins: ["https://App.test:443/"],
      allowHosts: ["api.test"],
    });
    const preflight = await ask(url + ECHO, {
      method: "OPTIONS",
      headers: { origin, "access-control-request-headers": "authorization" },
    });
    expect([preflight.status, preflight.headers["access-control-allow-headers"]]).toEqual([
      204,
      "authorization",
    ]);
    const reply = await ask(url + ECHO, { body: "{}", headers: { origin, host: "api.test:80" } });
    expect([reply.status, reply.headers["access-control-allow-origin"]]).toEqual([200, origin]);
    expect(
      (await ask(url + ECHO, { body: "{}", headers: { origin: "http://app.test" } })).status,
    ).toBe(403);
  });
});
