import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { callUntil, openEngine } from "#support/engine.ts";
import { echo, failing, useRuns } from "#support/runs.ts";

const { served, address } = useRuns();

function open(files, top = {}) {
  const root = served(files, top);
  const { api } = openEngine();
  async function tab(name: string, changes = {}) {
    const file = `requests/${name}.yaml`;
    const { spec } = (await api.workspace.read({ root, path: file })) as any;
    return { spec: { ...spec, ...changes }, origin: { workspace: root, file } };
  }
  /** Sends a request that has checks, and gives their results. */
  const send = async (name: string, changes = {}) =>
    (await callUntil(api, await tab(name, changes), "review")).review.checks;
  async function run(more = {}) {
    const updates = [];
    await api.workspace.run(
      { root, path: "", ...more },
      { onUpdate: (update) => updates.push(update) },
    );
    return { ...updates.at(-1), results: updates.flatMap(({ results }) => results) };
  }
  const text = (path: string) => readFileSync(join(root, path), "utf8");
  return { root, api, tab, send, run, text };
}

describe("Send", () => {
  const shop = {
    login: echo({ text: "{{$uuid}}" }, { capture: { pass: "response.text" } }),
    "f/folder": { needs: ["login"] },
    // Its failed check shows which login it went out with.
    "f/who": echo({ text: "{{pass}}" }, { expect: ['response.text == ""'] }),
    "f/denied": failing(16, { expect: ['status == "UNAUTHENTICATED"'] }),
  };
  const whoIn = (send) => async () => (await send("f/who")).at(-1).actual[0].value;

  test("runs a need once, even for two tabs at a time", async () => {
    const who = whoIn(open(shop).send);
    expect(new Set([...(await Promise.all([who(), who()])), await who()]).size).toBe(1);
  });

  test("runs it again after UNAUTHENTICATED, and after the captures are forgotten", async () => {
    const { root, api, send } = open(shop);
    const who = whoIn(send);
    const first = await who();
    await send("f/denied");
    const second = await who();
    await api.workspace.clearCaptured({ workspace: root });
    expect(new Set([first, second, await who()]).size).toBe(3);
  });

  test("counts a login that was sent by hand, or in a run", async () => {
    for (const logIn of [
      ({ send }) => send("login"),
      ({ run }) => run({ path: "requests/login.yaml" }),
    ]) {
      const opened = open(shop);
      await logIn(opened);
      const needs = await opened.api.workspace.needs({ request: await opened.tab("f/who") });
      expect(needs).toEqual([{ path: "requests/login.yaml", isMet: true }]);
    }
  });

  test("is refused when its need fails, and tries that again the next time", async () => {
    const { root, send } = open({ ...shop, login: failing(7) });
    await expect(send("f/who")).rejects.toThrow(/needs Login .*PERMISSION_DENIED/s);
    writeFileSync(join(root, "requests/login.yaml"), JSON.stringify(shop.login));
    expect(await send("f/who")).toHaveLength(2);
  });

  test("passes on a need's question of trust", async () => {
    const { send } = open({
      ...shop,
      login: echo({}, { auth: { type: "command", command: "echo a" } }),
    });
    await expect(send("f/who")).rejects.toMatchObject({
      code: "trust",
      detail: { needs: [{ text: "run the command echo a" }] },
    });
  });

  test("asks first where only a need goes to a guarded server", async () => {
    const prod = {
      confirm: true,
      defaults: { address: `grpc://localhost:${address().split(":")[1]}` },
    };
    const { root, api, tab } = open({
      ...shop,
      login: { ...shop.login, ...prod.defaults },
      "environments/prod.yaml": prod,
    });
    const guarded = [{ environment: { name: "prod" } }];
    expect(await api.workspace.guardedNeeds({ request: await tab("f/who") })).toMatchObject(
      guarded,
    );
    expect(await api.workspace.guardedTargets({ root, path: "requests/f" })).toMatchObject(guarded);
  });

  test("uses the first row of its data, or the one that is picked", async () => {
    const request = echo({ text: "{{t}}" }, { data: "r.csv", expect: ['response.text == ""'] });
    const { api, tab, send } = open({ a: request, "r.csv": "t\n007\n008" });
    const sent = async () => (await send("a")).at(-1).actual[0].value;
    expect(await sent()).toBe('"007"');
    expect(await api.workspace.row({ request: await tab("a"), number: 2 })).toMatchObject({
      count: 2,
      line: 3,
    });
    expect(await sent()).toBe('"008"');
    await expect(send("a", { data: undefined })).rejects.toThrow("{{t}}");
  });

  test("compares with the snapshot, and a reply that differs can be accepted", async () => {
    const { api, send } = open({
      a: echo({ text: "new" }, { snapshot: true }),
      "replies/a.yaml": { body: '{"text": "old"}' },
    });
    const [{ snapshot }] = await send("a");
    expect(snapshot.differences).toEqual([
      { path: "response.text", saved: '"old"', actual: '"new"' },
    ]);
    await api.workspace.acceptSnapshot({ offer: snapshot.offer });
    expect(await send("a")).toMatchObject([{ passed: true }]);
  });

  test("saves a stream that is on screen without its secrets, and a run passes on it", async () => {
    const chat = {
      method: "Playground/Collect",
      body: '{"text": "{{pin}}"} {"id": 9007199254740993}',
      snapshot: true,
    };
    const { api, tab, run, text } = open({ a: chat, ".env": "PIN=hunter22" }, { secrets: ["pin"] });
    const request = await tab("a", { snapshot: undefined });
    let state;
    api.calls.start(request, { onUpdate: (update) => (state = update) }).catch(() => {});
    await api.calls.finish({ id: (await vi.waitUntil(() => state, 20_000)).id });
    await vi.waitUntil(() => state.outcome, 20_000);
    expect(text(await api.workspace.saveSnapshot({ id: state.id, request }))).toMatch(
      /"••••••".*"9007199254740993"/s,
    );
    expect((await run()).tally.passed).toBe(1);
  });
});

test("a run of many rows counts them all, and lists the first and those that fail", async () => {
  const rows = Array.from({ length: 260 }, (_, at) => at);
  const request = echo('{"id": {{n}}}', { data: "r.csv", expect: ["response.id != 259"] });
  const { total, tally, results } = await open({
    a: request,
    "r.csv": `n\n${rows.join("\n")}`,
  }).run();
  expect([total, tally.passed, results.length]).toEqual([260, 259, 202]);
  expect(results.at(-1)).toMatchObject({
    row: { number: 260 },
    exchange: { request: { body: '{"id": 259}' } },
  });
});

describe("needs and snapshots follow", () => {
  const files = {
    "auth/login": echo({}, { snapshot: true }),
    "auth/login-2": echo(),
    "f/folder": "# Mine.\nneeds: [auth/login, auth/login-2]\n",
    "f/a": echo({}, { needs: ["requests/auth/login.yaml"] }),
    "replies/auth/login.yaml": "body: '{}'\n",
    "replies/auth/login.rows/1.yaml": "body: '{}'\n",
  };
  const login = "requests/auth/login.yaml";

  test.each([
    [
      "a request that is renamed",
      "rename",
      { path: login, name: "Sign in" },
      "auth/sign-in",
      "auth/login-2",
    ],
    [
      "a request that is moved",
      "move",
      { path: login, folder: "requests/f" },
      "f/login",
      "auth/login-2",
    ],
    [
      "a folder that is renamed",
      "rename",
      { path: "requests/auth", name: "Id" },
      "id/login",
      "id/login-2",
    ],
    [
      "a folder that is moved",
      "move",
      { path: "requests/auth", folder: "requests/f" },
      "f/auth/login",
      "f/auth/login-2",
    ],
  ])("%s", async (_, operation, input, moved, other) => {
    const { root, api, run, text } = open(files);
    await api.workspace[operation]({ root, ...input });
    expect(text("requests/f/folder.yaml")).toMatch(
      new RegExp(`^# Mine.\nneeds: \\[ ?${moved}, ${other} ?\\]\n$`),
    );
    expect(existsSync(join(root, `replies/${moved}.rows/1.yaml`))).toBe(true);
    expect(existsSync(join(root, "replies/auth/login.yaml"))).toBe(false);
    expect((await run()).tally).toEqual({ passed: 3, failed: 0, error: 0, skipped: 0 });
  });

  test("a copy", async () => {
    const { root, api, run } = open(files);
    const path = await api.workspace.duplicate({ root, path: login });
    expect((await run({ path })).tally.passed).toBe(1);
  });
});

test("a request that waits for a login has its schema, and no unknown variable, before any Send", async () => {
  const { api, tab } = open({
    login: echo({ text: "abc" }, { capture: { token: "response.text" } }),
    a: echo({}, { needs: ["login"], auth: { type: "bearer", token: "{{token}}" } }),
  });
  const request = await tab("a");
  expect(await api.schema.load({ request, mode: "connect" })).toHaveProperty("reflection");
  const { variables } = await api.workspace.scope({ origin: request.origin });
  expect(variables.map(({ name }) => name)).toContain("token");
  expect(await api.workspace.needs({ request })).toMatchObject([{ isMet: false }]);
});
