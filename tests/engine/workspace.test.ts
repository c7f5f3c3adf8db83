import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { writeHostCertificates } from "#main/core/connection/host-certificates.ts";
import { startDemo } from "#main/demo/server.ts";
import { callUntil, openEngine } from "#support/engine.ts";
import { tempFolder } from "#support/temp.ts";
import { workspace } from "#support/workspace.ts";

const ECHO = "playground.v1.Playground/Echo";
const PATH = "requests/a.yaml";
const text = (root, path = PATH) => readFileSync(join(root, path), "utf8");
const eventually = (check) => vi.waitFor(check, 10_000);

let demo, api;
beforeAll(async () => void (demo = await startDemo()));
afterAll(() => demo.stop());
beforeEach(() => void (api = openEngine().api));

async function edit(root, changes, more = {}) {
  const { spec, revision } = await api.workspace.read({ root, path: PATH });
  return api.workspace.save({
    root,
    target: { path: PATH, revision },
    spec: { ...spec, ...changes },
    ...more,
  });
}

describe("opening", () => {
  test("keeps a recent list, with the environment of each", async () => {
    const [first, second] = [
      workspace({ [PATH]: "" }),
      await api.workspace.create({ path: tempFolder() }),
    ];
    await api.workspace.open({ path: join(first, PATH) });
    await api.workspace.chooseEnvironment({ root: first, environment: "staging" });
    await api.workspace.open({ path: second });
    expect(await api.workspace.open({ path: first })).toMatchObject({
      open: first,
      recent: [{ root: first, environment: "staging" }, { root: second }],
    });
  });

  test("a workspace's own folders and files stand for it, and its protos do not", async () => {
    const root = workspace({ [PATH]: "", "protos/a.proto": "" });
    const opened = await api.app.identify(
      [PATH, "requests", "protos"].map((path) => join(root, path)),
    );
    expect(opened.map(({ kind }) => kind)).toEqual(["workspace", "workspace", "proto"]);
    expect(await api.workspace.create({ path: join(root, "requests") })).toBe(root);
  });

  test("refuses a newer format by its number", async () => {
    const path = workspace({ "wirecall.yaml": "version: 7" });
    await expect(api.workspace.open({ path })).rejects.toMatchObject({
      message: expect.stringContaining("format 7"),
    });
  });

  test("follows the disk, also after a checkout has replaced a folder", async () => {
    const root = workspace({ "requests/sub/a.yaml": "name: One", "requests/b.yaml": "a: [" });
    let view;
    void api.workspace.watch(
      { root },
      { onUpdate: (update) => (view = { ...update, entries: update.entries ?? view.entries }) },
    );
    const names = () =>
      view.entries.slice(1).map((entry) => (entry.problem ? entry.problem.place.file : entry.name));
    await eventually(() => expect(names()).toEqual(["requests/b.yaml", "Sub", "One"]));
    rmSync(join(root, "requests"), { recursive: true });
    mkdirSync(join(root, "requests/sub"), { recursive: true });
    await eventually(() => expect(names()).toEqual(["Sub"]));
    writeFileSync(join(root, "requests/sub/a.yaml"), "name: Two");
    await eventually(() => expect(names()).toEqual(["Sub", "Two"]));
    mkdirSync(join(root, "environments"));
    writeFileSync(join(root, "environments/prod.yaml"), "");
    await eventually(() => expect(view.environments).toMatchObject([{ name: "prod" }]));
  });
});

describe("saving", () => {
  test("changes only what was edited, and makes a chosen path relative", async () => {
    const old =
      "# mine\nmethod: a.B/C\nowner: me\nmetadata: []\ntls:\n  ca: /etc/ca.pem # shared\n";
    const root = workspace({ [PATH]: old });
    const tls = { ca: "/etc/ca.pem", cert: join(root, "certs/me.p12") };
    await edit(root, { tls, address: "", metadata: [{ name: "", value: "" }] });
    expect(text(root)).toBe(`${old}  cert: certs/me.p12\n`);
  });

  test("keeps a body as typed, valid or not", async () => {
    const root = workspace({});
    const spec = { body: '  {"id": 9007199254740993, {{more}}\n\n' };
    const saved = await api.workspace.save({
      root,
      target: { folder: "requests", name: "A" },
      spec,
    });
    expect([saved.path, saved.spec]).toEqual([PATH, spec]);
  });

  test("writes nothing over a change on disk", async () => {
    const root = workspace({ [PATH]: "method: a.B/C\n" });
    const { revision } = await api.workspace.read({ root, path: PATH });
    writeFileSync(join(root, PATH), "method: a.B/Theirs\n");
    const result = await api.workspace.save({
      root,
      target: { path: PATH, revision },
      spec: { method: "a.B/Mine" },
    });
    expect([result.type, text(root)]).toEqual(["conflict", "method: a.B/Theirs\n"]);
  });

  test("asks before a credential reaches a file, and can keep it as a secret", async () => {
    const root = workspace({ [PATH]: "method: Playground/Inspect\n", "environments/dev.yaml": "" });
    const changes = { address: demo.address, auth: { type: "bearer", token: "t0ps3cret" } };
    expect(await edit(root, changes)).toEqual({ type: "credentials", names: ["token"] });
    const { spec } = await edit(root, changes, { credentials: "secret", environment: "dev" });
    expect(text(root) + text(root, "environments/dev.yaml")).toMatch(
      /token: "\{\{token\}\}"\nsecrets:\n {2}- token\n$/,
    );
    const checked = {
      ...spec,
      expect: ['response.metadata.authorization.endsWith(" t0ps" + "3cret")'],
    };
    const origin = { workspace: root, file: PATH, environment: "dev" };
    const { review } = await callUntil(api, { spec: checked, origin }, "review");
    expect(review.checks.map((check) => check.passed)).toEqual([true, true]);
    expect(JSON.stringify(await api.workspace.scope({ origin }))).not.toContain("t0ps3cret");
  });

  test("a folder's first settings make its file", async () => {
    const root = workspace({ "requests/sub/a.yaml": "" });
    const path = "requests/sub/folder.yaml";
    const { name, revision } = await api.workspace.read({ root, path });
    await api.workspace.save({ root, target: { path, revision }, spec: { deadline: 3 } });
    expect([name, text(root, path)]).toEqual(["Sub defaults", "defaults:\n  deadline: 3\n"]);
  });
});

describe("environments", () => {
  const file = "environments/dev.yaml";

  test("a variable that becomes a secret leaves the file, and follows a renaming", async () => {
    const root = workspace({ [file]: "variables:\n  host: a # ours\n  key: value-1\n" });
    await api.workspace.changeVariable({
      root,
      file,
      from: "key",
      to: { name: "pin", secret: true },
    });
    const renamed = await api.workspace.renameEnvironment({ root, file, name: "Test" });
    expect(text(root, renamed)).toBe("variables:\n  host: a # ours\nsecrets:\n  - pin\n");
    expect((await api.workspace.variablesIn({ root, file: renamed }))[1]).toEqual({
      name: "pin",
      secret: true,
      source: expect.stringMatching(/memory|keychain/),
    });
    await api.workspace.changeVariable({
      root,
      file: renamed,
      from: "pin",
      to: { name: "pin", secret: false },
    });
    expect(text(root, renamed)).not.toContain("value-1");
  });

  test.each(["host", "$uuid", "a b"])("the name %s is refused", async (name) => {
    const root = workspace({ [file]: "variables: { host: a }" });
    const change = api.workspace.changeVariable({
      root,
      file,
      to: { name, secret: false },
    });
    await expect(change).rejects.toMatchObject({ code: "variable" });
  });
});

describe("calls", () => {
  const served = (files = {}) =>
    workspace({
      "wirecall.yaml": `version: 1\ndefaults: { address: "${demo.address}" }`,
      ...files,
    });

  test("a capture feeds the next call, in its own environment alone", async () => {
    const origin = { workspace: served({ "environments/other.yaml": "" }) };
    await callUntil(
      api,
      { origin, spec: { method: ECHO, body: '{"id": 7}', capture: { id: "response.id" } } },
      "review",
    );
    const spec = { method: ECHO, body: '{"id": {{id}}}', expect: ["response.id == 7"] };
    expect((await callUntil(api, { origin, spec }, "review")).review.checks.at(-1).passed).toBe(
      true,
    );
    await expect(
      callUntil(api, { origin: { ...origin, environment: "other" }, spec }),
    ).rejects.toMatchObject({ code: "variable" });
  });

  test("a token command does not run until it is trusted", async () => {
    const mark = join(tempFolder(), "ran");
    const spec = {
      method: ECHO,
      auth: { type: "command", command: `echo x > "${mark}" && echo token` },
    };
    const request = { spec, origin: { workspace: served() } };
    const error = await callUntil(api, request).catch((caught) => caught);
    expect([error.code, existsSync(mark)]).toEqual(["trust", false]);
    await api.workspace.trust(error.detail);
    await callUntil(api, request);
    expect(existsSync(mark)).toBe(true);
  });

  test("the user's own certificate needs trust, server by server", async () => {
    await writeHostCertificates([{ kind: "identity", host: "localhost", file: "/certs/me.p12" }]);
    const origin = { workspace: served(), file: PATH };
    const ask = (address) =>
      api.workspace.toCommand({
        request: { origin, spec: { address, method: ECHO } },
        tool: "wirecall",
        shell: "posix",
      });
    const error = await ask("grpcs://localhost:1").catch((caught) => caught);
    expect(error.message).toContain(
      "use your client certificate /certs/me.p12 for grpcs://localhost:1",
    );
    await api.workspace.trust(error.detail);
    await ask("grpcs://localhost:1");
    await expect(ask("grpcs://localhost:2")).rejects.toMatchObject({ code: "trust" });
  });

  test("the demo workspace runs green, with progress", async () => {
    const root = await api.workspace.prepareDemo({ address: demo.address });
    const updates = [];
    await api.workspace.run({ root, path: "" }, { onUpdate: (update) => updates.push(update) });
    expect(updates[0]).toMatchObject({ total: 13, results: [], running: "Create order" });
    expect(updates.flatMap((update) => update.results).map((result) => result.outcome)).toEqual(
      Array(15).fill("passed"),
    );
  });
});
