// tests/fixtures/format-1 was written by Wirecall 0.1.0. Every later version must open it as it is.
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { homePath } from "#main/core/home.ts";
import { resolveRequest } from "#main/core/workspace/resolve.ts";
import { startDemo } from "#main/demo/server.ts";
import { openEngine } from "#support/engine.ts";
import { tempFolder } from "#support/temp.ts";

const FIXTURE = "tests/fixtures/format-1";
const root = tempFolder({ ".env": "TOKEN=not-a-real-token" });
let demo, api;

beforeAll(async () => {
  demo = await startDemo();
  cpSync(join(FIXTURE, "workspace"), root, { recursive: true });
  cpSync(join(FIXTURE, "home"), homePath(), { recursive: true });
  for (const name of readdirSync(join(FIXTURE, "home"), { recursive: true, encoding: "utf8" })) {
    if (!name.endsWith("json")) continue;
    const text = readFileSync(homePath(name), "utf8");
    writeFileSync(
      homePath(name),
      text.replaceAll('"/WORKSPACE"', () => JSON.stringify(root)),
    );
  }
});
afterAll(() => demo.stop());
beforeEach(() => void (api = openEngine().api));

test("the settings and the recent list are read", async () => {
  expect(await api.app.preferences()).toMatchObject({
    theme: "dark",
    fontSize: 14,
    maxHistoryMiB: 20,
  });
  expect(await api.workspace.recent()).toMatchObject({
    open: root,
    recent: [{ root, environment: "local" }],
  });
});

test("the drafts come back in their order, still standing on their file", async () => {
  const { tabs, activeId, problems } = await api.drafts.load();
  expect([tabs.map((tab) => tab.id), activeId, problems]).toEqual([["b2", "a1", "c3"], "b2", []]);
  expect(tabs.map((tab) => tab.spec?.body ?? tab.page)).toEqual([
    '{"id": 9007199254740995, "text": "unsaved"}',
    "{ half typed",
    "environments",
  ]);
  const file = await api.workspace.read({ root, path: tabs[0].origin.file });
  expect([file.revision, file.spec]).toEqual([tabs[0].revision, tabs[0].saved]);
});

test("the history has its calls and their replies", async () => {
  const { calls } = await api.history.list({ query: "", count: 10 });
  expect(calls.map((call) => call.status)).toEqual(["NOT_FOUND", "OK"]);
  const { messages, request } = await api.history.read({ id: calls[1].id });
  expect(JSON.parse(messages[0].text)).toEqual({ text: 'say "hi"', id: "9007199254740993" });
  expect(request.spec.body).toContain("{{id}}");
});

test("the workspace runs green, in its order", async () => {
  await api.workspace.changeVariable({
    root,
    file: "wirecall.yaml",
    from: "host",
    to: { name: "host", value: demo.address, secret: false },
  });
  const results = [];
  await api.workspace.run(
    { root, path: "", environment: "local" },
    { onUpdate: (update) => results.push(...update.results) },
  );
  expect(results.map(({ name, outcome, warnings }) => [name, outcome, warnings])).toEqual([
    ["Send an ID", "passed", []],
    ["As text", "passed", []],
    ["Count", "passed", []],
  ]);
});

test("every connection setting keeps its meaning", async () => {
  const given = new Map([["client_secret", "given"]]);
  expect((await resolveRequest([], { root, environment: "remote", given })).spec).toEqual({
    ...{
      address: "orders.test:8443",
      protocol: "connect",
      authority: "orders.test",
      proxy: "http://proxy.test:3128",
    },
    ...{ connectTimeout: 2.5, keepalive: 30, userAgent: "checks", maxMessageBytes: 1024 },
    tls: {
      enabled: true,
      insecure: false,
      servername: "edge.test",
      ca: join(root, "certs/root.pem"),
      cert: join(root, "certs/me.pem"),
      key: join(root, "certs/me.key"),
    },
    schema: {
      importPaths: [join(root, "protos")],
      protosets: [join(root, "api.binpb")],
      reflect: true,
    },
    auth: {
      type: "oauth2",
      grant: "client-credentials",
      tokenUrl: "https://login.test/token",
      clientId: "ci",
      clientSecret: "given",
      scope: "orders",
    },
    metadata: [{ name: "x-echo-team", value: "payments" }],
  });
});

test("a damaged or newer draft is named and left alone, and the others open", async () => {
  const texts = { "tab-x.json": '{"version": 1, "tab', "tab-y.json": '{"version": 2, "tab": {}}' };
  for (const [name, text] of Object.entries(texts)) writeFileSync(homePath("drafts", name), text);
  const { tabs, problems } = await api.drafts.load();
  expect(tabs).toHaveLength(3);
  expect(problems.map((problem) => problem.message).sort()).toEqual([
    expect.stringContaining("tab-x.json is damaged"),
    expect.stringContaining("tab-y.json has format 2"),
  ]);
  expect(readFileSync(homePath("drafts", "tab-y.json"), "utf8")).toBe(texts["tab-y.json"]);
});
