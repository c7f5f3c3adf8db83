import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test, vi } from "vitest";
import { parse } from "yaml";
import { startDemo } from "#main/demo/server.ts";
import { openEngine } from "#support/engine.ts";
import { startLogging } from "#support/logging-server.ts";
import { workspace } from "#support/workspace.ts";

const demo = await startDemo();
afterAll(() => demo.stop());

const read = (root: string, path: string) => parse(readFileSync(join(root, path), "utf8"));
const ECHO = { "requests/echo.yaml": "name: Say it\nmethod: playground.v1.Playground/Echo\n" };

describe("a request's target", () => {
  const root = workspace({
    "wirecall.yaml": 'version: 1\ndefaults:\n  address: "{{host}}:443"\n',
    "environments/dev.yaml": "color: green\nvariables: { host: dev.test }\n",
    "environments/prod.yaml": "color: red\nconfirm: true\nvariables: { host: prod.test }\n",
  });

  test.each([
    ["an inherited address", undefined, "prod", "prod.test:443", "prod"],
    ["the chosen one's server, typed", "grpcs://dev.test", "dev", "dev.test:443", "dev"],
    ["a guarded server, typed under another", "prod.test:443", "dev", "prod.test:443", "prod"],
    ["a guarded server, typed under none", "prod.test:443", undefined, "prod.test:443", "prod"],
    ["a server of no environment", "other.test:1", "prod", "other.test:1", undefined],
  ])("names the environment behind %s", async (_, address, environment, server, name) => {
    const origin = { workspace: root, environment };
    const target = await openEngine().api.workspace.target({ spec: { address }, origin });
    expect([target.server, target.environment?.name]).toEqual([server, name]);
  });

  test("is refused where confirm cannot be read as yes or no", async () => {
    const root = workspace({ "environments/prod.yaml": "confirm: please\n" });
    const request = { spec: {}, origin: { workspace: root, environment: "prod" } };
    await expect(openEngine().api.workspace.target(request)).rejects.toMatchObject({
      place: { file: "environments/prod.yaml", line: 1 },
    });
  });
});

test("a run needs confirming where one of its requests spells out a guarded server", async () => {
  const root = workspace({
    ...ECHO,
    "requests/old/pinned.yaml": "method: p.S/M\naddress: prod.test:443\n",
    "environments/dev.yaml": "defaults: { address: dev.test:443 }",
    "environments/prod.yaml": "confirm: true\ndefaults: { address: prod.test:443 }",
  });
  const { guardedTargets } = openEngine().api.workspace;
  expect(await guardedTargets({ root, path: "requests/echo.yaml", environment: "dev" })).toEqual(
    [],
  );
  expect(await guardedTargets({ root, path: "", environment: "dev" })).toMatchObject([
    { server: "prod.test:443", environment: { name: "prod" } },
  ]);
});

describe("an environment that is made from a server", () => {
  async function runIn(api, root: string, environment: string) {
    const results = [];
    const onUpdate = (update) => results.push(...update.results);
    await api.workspace.run({ root, path: "", environment }, { onUpdate });
    return results;
  }

  test("reaches it as the tab did, and without the workspace's own credentials", async () => {
    const server = await startLogging(demo.address);
    const root = workspace({
      ...ECHO,
      "wirecall.yaml": `version: 1
defaults:
  address: team.test:443
  tls: { cert: team.pem }
  schema: { protos: [team.proto] }
  auth: { type: bearer, token: team-token }
  metadata: [{ name: x-api-key, value: team-key }]
`,
    });
    const { api } = openEngine();
    const spec = { address: server.address, metadata: [{ name: "x-secret", value: "my-own" }] };
    const request = { spec, origin: { workspace: root } };
    await api.workspace.environmentFromServer({ root, name: "mine", request });
    expect(await runIn(api, root, "mine")).toMatchObject([{ outcome: "passed" }]);
    expect(server.heard()).toContain("my-own");
    expect(server.heard()).not.toContain("team-");
    expect(JSON.stringify(read(root, "environments/mine.yaml"))).not.toContain("my-own");
    server.stop();
  });

  test("takes along the variables that the tab uses, and no others", async () => {
    const root = workspace({
      "environments/dev.yaml": `variables: { host: "{{zone}}.test", zone: eu, other: x }
secrets: [token, unused]
defaults: { address: "{{host}}", auth: { type: bearer, token: "{{token}}" } }
`,
    });
    const request = { spec: {}, origin: { workspace: root, environment: "dev" } };
    await openEngine().api.workspace.environmentFromServer({ root, name: "copy", request });
    expect(read(root, "environments/copy.yaml")).toEqual({
      variables: { host: "{{zone}}.test", zone: "eu" },
      secrets: ["token"],
      defaults: read(root, "environments/dev.yaml").defaults,
    });
  });

  test("is not written for a tab that has no address", async () => {
    const making = { root: workspace({}), name: "x", request: { spec: {} } };
    await expect(openEngine().api.workspace.environmentFromServer(making)).rejects.toThrow(
      "no address",
    );
  });
});

test("a change on an environment's page leaves what a pull has changed meanwhile", async () => {
  const file = "environments/dev.yaml";
  const root = workspace({ [file]: "defaults: { address: pulled.test, deadline: 5 }\n" });
  const [before, after] = [{ address: "old.test" }, { address: "old.test", proxy: "none" }];
  await openEngine().api.workspace.changeDefaults({ root, file, before, after });
  expect(read(root, file).defaults).toEqual({ address: "pulled.test", deadline: 5, proxy: "none" });
});

test("the history names a call's request, server and environment", async () => {
  const root = workspace({
    ...ECHO,
    "environments/dev.yaml": `defaults: { address: "${demo.address}" }`,
  });
  const { api } = openEngine();
  await api.workspace.run({ root, path: "", environment: "dev" }, { onUpdate() {} });
  await vi.waitFor(async () =>
    expect((await api.history.list({ query: "say dev", count: 9 })).calls).toMatchObject([
      { name: "Say it", address: demo.address, environment: "dev" },
    ]),
  );
});
