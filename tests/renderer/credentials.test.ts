// When the page lets a credential be sent, as the servers hear it.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { startDemo } from "#main/demo/server.ts";
import { type LoggingServer, startLogging } from "#support/logging-server.ts";
import { startState } from "#support/page-state.ts";
import { tempFolder } from "#support/temp.ts";
import { workspace } from "#support/workspace.ts";

const bearer = (token: string) => ({ type: "bearer" as const, token });
const MINE = { auth: bearer("my-token"), metadata: [{ name: "x-tenant", value: "my-tenant" }] };
const yaml = JSON.stringify;

let demo, home: string, page: Awaited<ReturnType<typeof startState>>;
let a: LoggingServer, b: LoggingServer, c: LoggingServer;
beforeAll(async () => void (demo = await startDemo()));
afterAll(() => demo.stop());
beforeEach(async () => {
  home = process.env.WIRECALL_HOME = tempFolder();
  [a, b, c] = await Promise.all([0, 1, 2].map(() => startLogging(demo.address)));
  page = await startState();
});
afterEach(() => [a, b, c].forEach((server) => server.stop()));

/** It was called, and was told nothing of that kind. */
function expectCalledWithout(server: LoggingServer, secret: RegExp) {
  expect(server.calls.length).toBeGreaterThan(0);
  expect(server.heard()).not.toMatch(secret);
}

/** Without the file of a write that is still under way. */
function stored() {
  const files = readdirSync(home, { recursive: true, withFileTypes: true });
  const paths = files
    .filter((file) => file.isFile() && !file.name.includes(".tmp-"))
    .map((file) => join(file.parentPath, file.name));
  return paths.map((path) => readFileSync(path, "utf8")).join("\n");
}

async function reopenLastCall() {
  const list = () => page.engine.history.list({ query: "", count: 1 });
  await page.until(async () => (await list()).calls.length > 0);
  const entry = await page.engine.history.read((await list()).calls[0]);
  return {
    entry,
    open: (from = entry) =>
      page.openRequest({ spec: page.reopenedSpec(from), origin: page.draftOrigin(from.request) }),
  };
}

describe("what is entered for one server", () => {
  beforeEach(async () => {
    await page.connect(a.address);
    page.set(MINE);
  });

  test.each([
    ["the same tab", () => {}],
    ["a new tab", () => page.openRequest(page.sameServer())],
    ["the tab that replaces the last one", () => page.removeTab(page.tab().id)],
  ])("does not follow %s to another", async (_, open) => {
    open();
    expect(page.tab().spec).toMatchObject(MINE);
    await page.connect(b.address);
    await page.echo();
    expectCalledWithout(b, /my-/);
  });

  test("does not follow through an emptied address", async () => {
    page.type("");
    await page.settleAddress(page.tab().id);
    await page.connect(b.address);
    expectCalledWithout(b, /my-/);
    expect(page.leftBehind(page.tab())).toEqual({ server: a.address, settings: MINE });
  });

  test("does not join a pasted command", async () => {
    await page.pasteCommand(`grpcurl -plaintext ${b.address} a.B/C`, page.tab().id);
    await page.echo();
    expectCalledWithout(b, /my-/);
  });

  test("is brought along when the user says so, and then belongs there too", async () => {
    await page.connect(b.address);
    await page.bringLeft(page.tab().id);
    await page.echo();
    expect(b.calls.at(-1).metadata).toMatch(/my-tenant.*Bearer my-token/);
    expect(page.findServer(b.address).settings).toEqual(MINE);
  });

  test("comes back with its address, however that is spelled", async () => {
    page.openRequest({ spec: {} });
    await page.connect(` grpc://${a.address}/`);
    expect(page.tab().spec).toMatchObject(MINE);
  });

  test("is not sent to an address that is passed while another is typed", async () => {
    page.openRequest({ spec: {} });
    a.calls.length = 0;
    page.type(`${a.address}/other`);
    await page.settled();
    expect([page.tab().spec, page.tab().left, a.calls]).toEqual([
      { address: `${a.address}/other` },
      undefined,
      [],
    ]);
  });

  test("is not put back by a call from a tab that still has the old token", async () => {
    const first = page.tab().id;
    page.openRequest(page.sameServer());
    page.set({ auth: bearer("my-new-token") });
    page.activate(first);
    await page.echo();
    expect(page.findServer(a.address).settings.auth).toEqual(bearer("my-new-token"));
  });

  test("reaches no file, and with no keychain is asked for after a restart", async () => {
    await page.echo();
    await page.connect(b.address);
    await page.until(() => /"left"/.test(stored()) && /"servers"[^]*"stamp"/.test(stored()));
    await page.until(async () => (await page.engine.servers.list()).length === 2);
    expect(stored()).not.toContain("my-token");
    page.quit();
    page = await startState();
    page.openRequest({ spec: {} });
    page.type(a.address);
    expect(page.tab()).toMatchObject({
      spec: { ...MINE, auth: bearer("") },
      lostCredentials: true,
    });
  });

  test("is gone from the tabs and the disk once the server is forgotten", async () => {
    await page.until(() => stored().split("my-tenant").length > 2);
    page.clearServer(a.address);
    await page.removeServer(a.address);
    await page.until(() => !stored().includes("my-tenant"));
    expect([page.tab().spec, page.listServers()]).toEqual([{ address: a.address }, []]);
  });

  test("fills in a call from the history", async () => {
    await page.echo();
    (await reopenLastCall()).open();
    expect(page.tab().spec).toMatchObject(MINE);
  });
});

describe("what is entered before any address", () => {
  beforeEach(() => page.set(MINE));

  test("goes to the first one", async () => {
    await page.connect(a.address);
    expect(a.heard()).toContain("my-token");
  });

  test("does not follow into a new tab", async () => {
    page.openRequest(page.sameServer());
    await page.connect(b.address);
    expectCalledWithout(b, /my-/);
  });

  test("is not sent to a half-typed address, after a restart either", async () => {
    page.set({ auth: undefined });
    page.type(a.address);
    await page.until(() => stored().includes(a.address));
    page.quit();
    page = await startState();
    await page.settled();
    expect([page.tab().spec.address, a.calls]).toEqual([a.address, []]);
  });

  test("moves off a mistyped address when it is brought to the right one", async () => {
    c.stop();
    await page.connect(c.address);
    await page.connect(a.address);
    await page.bringLeft(page.tab().id);
    expect(page.listServers()).toMatchObject([{ address: a.address, settings: MINE }]);
  });
});

describe("in a workspace", () => {
  let root: string;
  const environment = (host: string, token: string) => yaml({ variables: { host, token } });

  beforeEach(async () => {
    const defaults = { address: "{{host}}", auth: bearer("{{token}}") };
    root = workspace({
      "wirecall.yaml": yaml({ version: 1, defaults }),
      "environments/dev.yaml": environment(a.address, "dev-token"),
      "environments/prod.yaml": environment(b.address, "prod-token"),
      "requests/team/echo.yaml": "method: playground.v1.Playground/Echo",
    });
    await page.openWorkspace(root);
    await page.chooseEnvironment("dev");
    await page.openFile("requests/team/echo.yaml");
    await page.settled();
  });

  const draft = () => page.openRequest(page.sameServer());
  const port = (server: LoggingServer) => server.address.split(":")[1];

  test.each([
    ["a saved request", () => {}],
    ["a draft in its folder", draft],
  ])("the defaults do not follow %s to a typed address", async (_, open) => {
    open();
    await page.connect(c.address);
    await page.echo();
    expectCalledWithout(c, /-token/);
    expect(page.leftBehind(page.tab()).defaults).toEqual({
      environment: "dev",
      settings: ["auth"],
    });
  });

  test("nor to another server that is written with a variable", async () => {
    const variables = { host: a.address, token: "dev-token", port: port(c) };
    writeFileSync(join(root, "environments/dev.yaml"), yaml({ variables }));
    await page.connect("127.0.0.1:{{port}}");
    await page.echo();
    expectCalledWithout(c, /-token/);
  });

  test("nor to a command that is pasted into a draft", async () => {
    draft();
    await page.pasteCommand(`grpcurl -plaintext ${c.address} a.B/C`, page.tab().id);
    await page.echo();
    expectCalledWithout(c, /-token/);
  });

  test("the environment's own address, typed out, has its defaults until another is chosen", async () => {
    draft();
    await page.connect(a.address);
    await page.echo();
    expect(a.calls.at(-1).metadata).toContain("dev-token");
    await page.chooseEnvironment("prod");
    expect((await page.echo()).error).toBeUndefined();
    expectCalledWithout(a, /prod-token/);
  });

  test("defaults that the user brings along are that environment's alone", async () => {
    await page.connect(c.address);
    await page.bringLeft(page.tab().id);
    await page.echo();
    expect(c.calls.at(-1).metadata).toContain("dev-token");
    await page.chooseEnvironment("prod");
    await page.echo();
    expectCalledWithout(c, /prod-token/);
  });

  test("a request that is back at its file's address inherits again", async () => {
    await page.connect(c.address);
    page.updateTab(page.tab().id, { spec: page.tab().saved });
    await page.echo();
    expect(a.calls.at(-1).metadata).toContain("dev-token");
  });

  test("a typed token stays with its environment, and is there on the way back", async () => {
    page.set(MINE);
    await page.chooseEnvironment("prod");
    await page.settled();
    await page.echo();
    expectCalledWithout(b, /my-/);
    expect(b.calls.at(-1).metadata).toContain("prod-token");
    await page.chooseEnvironment("dev");
    expect(page.tab().spec).toMatchObject(MINE);
  });

  test("a setting made of variables goes on to a new tab and to another environment", async () => {
    draft();
    await page.settled();
    page.set({ auth: bearer("second-{{token}}") });
    draft();
    await page.chooseEnvironment("prod");
    await page.settled();
    await page.echo();
    expect(b.calls.at(-1).metadata).toContain("second-prod-token");
  });

  test("a typed token is refused where a pull has just moved the address", async () => {
    page.set(MINE);
    const request = page.requestOf(page.tab());
    writeFileSync(join(root, "environments/dev.yaml"), environment(c.address, "dev-token"));
    await expect(page.engine.schema.load({ request, mode: "connect" })).rejects.toThrow(
      `entered for ${a.address}, and its address now leads to ${c.address}`,
    );
    await page.until(() => page.leftBehind(page.tab()));
    await page.echo();
    expectCalledWithout(c, /my-/);
  });

  test("a new tab beside another environment's defaults takes none of them", async () => {
    writeFileSync(
      join(root, "environments/prod.yaml"),
      yaml({ defaults: { auth: bearer("prod-token") } }),
    );
    await page.openFile("environments/prod.yaml");
    draft();
    await page.echo();
    expectCalledWithout(a, /prod-token/);
  });

  test("a variable is not remembered for a server, where it could stand for another secret", async () => {
    draft();
    await page.connect(c.address);
    page.set({ ...MINE, auth: bearer("{{token}}") });
    expect(page.findServer(c.address).settings).toEqual({ metadata: MINE.metadata });
  });

  test("a command that needed its trust is not recalled outside it", async () => {
    draft();
    await page.connect(c.address);
    page.set({ ...MINE, auth: { type: "command", command: "echo token" } });
    expect(page.rememberedFor(c.address, root).auth.type).toBe("command");
    expect(page.rememberedFor(c.address, undefined)).toEqual({ metadata: MINE.metadata });
  });

  test.each([
    ["this release", (entry) => entry],
    ["the first release", ({ standIns: _, ...entry }) => entry],
  ])("a call in the history of %s does not take the workspace's token", async (_, asStored) => {
    draft();
    await page.connect(c.address);
    page.set(MINE);
    await page.echo();
    await page.removeServer(c.address);
    const { entry, open } = await reopenLastCall();
    open(asStored(entry));
    expect((await page.echo()).error.message).toContain("{{masked_token}}");
    expectCalledWithout(c, /dev-token/);
  });

  test("an override says what it overrides, and its reset inherits again", () => {
    expect(page.inheritanceOf(page.tab(), "auth")).toEqual({ note: "from the workspace" });
    page.set({ auth: { type: "none" } });
    const { note, onReset } = page.inheritanceOf(page.tab(), "auth");
    expect(note).toBe("overrides bearer auth, from the workspace");
    onReset();
    expect(page.isUnsaved(page.tab())).toBe(false);
  });
});
