import { appendFileSync, readdirSync, readFileSync } from "node:fs";
import { afterAll, beforeAll, beforeEach, expect, test, vi } from "vitest";
import { homePath } from "#main/core/home.ts";
import { changePreferences } from "#main/core/preferences.ts";
import { startDemo } from "#main/demo/server.ts";
import { callUntil, openEngine } from "#support/engine.ts";
import { workspace } from "#support/workspace.ts";

let demo, api;
beforeAll(async () => void (demo = await startDemo()));
afterAll(() => demo.stop());
beforeEach(async () => {
  api = openEngine().api;
  await changePreferences({ keepHistory: true, maxHistoryMiB: 100 });
  await api.history.clear();
});

const files = () => readdirSync(homePath("history")).map((name) => homePath("history", name));
const stored = () =>
  files()
    .map((file) => readFileSync(file, "utf8"))
    .join("");
const list = async (query = "") => (await api.history.list({ query, count: 1000 })).calls;

/** Makes a call, and gives its entry. */
async function record(method, spec = {}, origin?) {
  const [before] = await list();
  await callUntil(api, {
    spec: { address: demo.address, method: `Playground/${method}`, ...spec },
    origin,
  });
  const id = await vi.waitUntil(
    async () => {
      const [newest] = await list();
      return newest?.id !== before?.id && newest.id;
    },
    { timeout: 10_000, interval: 5 },
  );
  return api.history.read({ id });
}

test("a call is kept with its reply, and is found by any of its text", async () => {
  const echo = await record("Echo", { body: '{"id": 9007199254740993, "text": "Grüße"}' });
  await record("Fail", { body: '{"code": 5}' });
  expect(echo.request.spec.body).toContain("9007199254740993");
  expect(JSON.parse(echo.messages[0].text).id).toBe("9007199254740993");
  const found = async (query) => (await list(query)).map((call) => call.status);
  expect(await found("")).toEqual(["NOT_FOUND", "OK"]);
  expect(await found("GRÜßE echo")).toEqual(["OK"]);
  expect(await found("not_found")).toEqual(["NOT_FOUND"]);
  expect(await found("elapsedMs")).toEqual([]);
  await api.history.remove({ id: echo.id });
  expect(stored()).not.toContain("Grüße");
});

test("no secret is stored, though the server echoes each", async () => {
  const root = workspace({
    "wirecall.yaml": "version: 1\nsecrets: [pin]",
    ".env": "PIN=from-dot-env",
  });
  const metadata = [
    { name: "x-echo-a", value: "{{pin}}" },
    { name: "x-api-key", value: "typed-key" },
  ];
  const entry = await record(
    "Inspect",
    { metadata, auth: { type: "basic", username: "me", password: "typed-password" } },
    { workspace: root },
  );
  await record("Fail", { body: '{"message": "bad {{pin}}"}' }, { workspace: root });
  await record("Echo", { body: '{"wellKnown": {"data": {"accessToken": "in-the-body"}}}' });
  const base64 = Buffer.from("me:typed-password").toString("base64");
  for (const secret of ["from-dot-env", "typed-key", "typed-password", base64, "in-the-body"]) {
    expect(stored()).not.toContain(secret);
  }
  expect(entry.request.spec).toMatchObject({
    auth: { password: "{{password}}" },
    metadata: [metadata[0], { value: "{{api_key}}" }],
  });
});

test("a long stream keeps its two ends, and a large message its start", async () => {
  const { count, messages } = await record("Count", { body: '{"count": 500}' });
  expect([
    count,
    messages.length,
    messages[49].index,
    JSON.parse(messages.at(-1).text).number,
  ]).toEqual([500, 100, 49, 500]);
  const large = await record("Count", { body: '{"count": 1, "padding": 1000000}' });
  expect(large.messages).toMatchObject([
    { cut: true, text: expect.stringContaining('"number": 1') },
  ]);
});

test("it stays under its bound by shedding the oldest calls", async () => {
  await changePreferences({ maxHistoryMiB: 1 });
  const ids = [];
  for (let round = 0; round < 25; round++) {
    ids.push((await record("Count", { body: '{"count": 1, "padding": 60000}' })).id);
    expect(stored().length).toBeLessThanOrEqual(1024 * 1024);
  }
  const kept = (await list()).map((call) => call.id).reverse();
  expect(kept.length).toBeGreaterThan(10);
  expect(kept).toEqual(ids.slice(-kept.length));
});

test("a line that a crash cut short spoils no other", async () => {
  await record("Echo");
  appendFileSync(files()[0], '\n{"version":1,"id":"cut');
  await record("Echo");
  expect(await list()).toHaveLength(2);
});

test("it can be turned off", async () => {
  await changePreferences({ keepHistory: false });
  await callUntil(
    api,
    { spec: { address: demo.address, method: "Playground/Echo", expect: ["true"] } },
    "review",
  );
  expect(await list()).toEqual([]);
});
