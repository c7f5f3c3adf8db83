import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { beforeEach, expect, test } from "vitest";
import { homePath } from "#main/core/home.ts";
import { ALLOWED_OPERATIONS } from "#main/web/allowed.ts";
import { openEngine } from "#support/engine.ts";
import { tempFolder } from "#support/temp.ts";

const stored = (path = "servers.json") => readFileSync(homePath(path), "utf8");
const SETTINGS = {
  auth: { type: "basic", username: "me", password: "secret-1" },
  metadata: [{ name: "x-api-key", value: "secret-2" }],
  proxy: "http://me:secret-3@proxy.test:3128",
};

let api;
beforeEach(() => {
  process.env.WIRECALL_HOME = tempFolder();
  api = openEngine().api;
});

test("format 1 is read whole, with blanks for the credentials that the keychain lacks", async () => {
  cpSync("tests/fixtures/servers-1", homePath(), { recursive: true });
  const [{ stamp: _, ...orders }, local] = JSON.parse(stored().replaceAll("••••••", "")).servers;
  expect(await api.servers.list()).toEqual([
    { ...orders, credentials: "lost" },
    { ...local, settings: {} },
  ]);
});

test("a server's credentials stay out of its file, and outlast a change of its name", async () => {
  expect(await api.servers.change({ address: "a.test:1", settings: SETTINGS })).toBe("memory");
  await api.servers.change({ address: "grpcs://A.test:1", name: "A" });
  expect(stored()).not.toContain("secret-");
  expect(await api.servers.list()).toMatchObject([{ name: "A", settings: SETTINGS }]);
});

test("a draft's credentials stay out of its file, those that it left behind too", async () => {
  const tab = {
    id: "a",
    kind: "request",
    spec: SETTINGS,
    left: [{ server: "b", settings: SETTINGS }],
  };
  await api.drafts.save({ changed: [tab], closed: [] });
  expect(stored("drafts/tab-a.json")).not.toContain("secret-");
  expect((await api.drafts.load()).tabs).toEqual([tab]);
});

test("credentials are not given to a file that they were not written with", async () => {
  const draft = (address, token) => ({
    changed: [{ id: "a", kind: "request", spec: { address, auth: { type: "bearer", token } } }],
    closed: [],
  });
  await api.drafts.save(draft("a.test:1", "for-a"));
  const older = stored("drafts/tab-a.json");
  await api.drafts.save(draft("b.test:1", "for-b"));
  writeFileSync(homePath("drafts/tab-a.json"), older);
  expect((await api.drafts.load()).tabs).toEqual([
    { ...draft("a.test:1", "").changed[0], lostCredentials: true },
  ]);
});

test("the oldest servers give way, but for the named and the pinned", async () => {
  await api.servers.change({ address: "named.test:1", name: "A" });
  await api.servers.change({ address: "pinned.test:1", pinned: true });
  for (let port = 1; port <= 51; port++) await api.servers.change({ address: `a.test:${port}` });
  const addresses = (await api.servers.list()).map(({ address }) => address);
  expect(addresses.slice(-3)).toEqual(["a.test:2", "pinned.test:1", "named.test:1"]);
});

test.each([
  ['{"version": 1, "serv', "is damaged"],
  ['{"version": 1, "servers": [7]}', "does not hold a list of servers"],
  ['{"version": 2, "servers": []}', "has format 2"],
])("the file %s is named and left alone", async (text, message) => {
  writeFileSync(homePath("servers.json"), text);
  await expect(api.servers.change({ address: "a.test:1" })).rejects.toThrow(message);
  expect(stored()).toBe(text);
});

test("a page that is held to one server can ask nothing about the others", () => {
  expect([...ALLOWED_OPERATIONS].filter((name) => name.startsWith("servers."))).toEqual([]);
});
