import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { afterEach, describe, expect, test, vi } from "vitest";
import { bindingsPath } from "#main/core/workspace/binding-store.ts";
import { changeDefaults } from "#main/core/workspace/environment-settings.ts";
import { changeVariable } from "#main/core/workspace/environments.ts";
import { resolveRequest } from "#main/core/workspace/resolve.ts";
import { grantTrust, revokeTrust } from "#main/core/workspace/trust.ts";
import { tempFolder } from "#support/temp.ts";
import { workspace } from "#support/workspace.ts";

// Nothing connects here: a request is only resolved.
const bearer = { type: "bearer", token: "{{api_key}}" };
const rootFile = (defaults, variables = {}) =>
  JSON.stringify({
    ...{ version: 1, secrets: ["api_key"], variables: { host: "a.test", ...variables } },
    defaults: { address: "a.test:443", auth: bearer, ...defaults },
  });
const team = (defaults = {}, files = {}) =>
  workspace({ "wirecall.yaml": rootFile(defaults), ".env": "API_KEY=s3cret-key", ...files });

async function pull(root, text, file = "wirecall.yaml") {
  // A file's clock is coarser than the program's.
  await delay(25);
  mkdirSync(dirname(join(root, file)), { recursive: true });
  writeFileSync(join(root, file), text);
}

/** What the user is asked about addresses. All else is trusted. */
async function asked(root, { settings = {}, scope = {}, ...options } = {}) {
  const texts = [];
  async function askTrust({ hasMoved, needs }) {
    if (hasMoved) texts.push(...needs.map(({ text }) => text));
    return true;
  }
  const own = [{ file: "requests/a.yaml", settings }];
  await resolveRequest(own, { root, ...scope }, { askTrust, ...options });
  return texts.join("\n");
}
const given = (values) => ({ scope: { given: new Map(Object.entries(values)) } });

afterEach(() => vi.unstubAllEnvs());

describe("after a first use", () => {
  const oauth = (tokenUrl) => ({
    type: "oauth2",
    grant: "client-credentials",
    clientId: "c",
    tokenUrl,
  });

  test.each([
    [{}, { address: "b.test:443" }, "send {{api_key}} to b.test:443 (until now: to a.test:443)"],
    [{}, { address: "a.test:8443" }, "to a.test:8443"],
    [{}, { address: "grpc://a.test:443" }, "to a.test:443 in plaintext"],
    [{}, { address: "{{= 'b' + '.test'}}" }, "to b.test:443"],
    [{}, { proxy: "http://u:pw@p.test:3128" }, "through the proxy http://p.test:3128"],
    [{}, { authority: "b.test" }, "to the authority b.test"],
    [{}, { tls: { insecure: true } }, "to a server that is not verified"],
    [{ auth: oauth("https://i.test/t") }, { auth: oauth("https://j.test/t") }, "https://j.test"],
    [
      { auth: { type: "command", command: "true" } },
      { auth: { type: "command", command: "true" }, address: "b.test:443" },
      "send the token command's token to b.test:443",
    ],
    [{}, { address: "b.test", auth: { ...bearer, token: "{{$env.API_KEY}}" } }, "to b.test:443"],
    [{}, { address: "b.test", auth: { type: "command", command: "true" } }, "to b.test:443"],
  ])("a pull from %j to %j asks", async (before, after, question) => {
    const root = team(before);
    expect(await asked(root)).toBe("");
    await pull(root, rootFile(after));
    expect(await asked(root)).toContain(question);
  });

  test.each([
    [{ address: "grpcs://A.test" }],
    [{ address: "{{host}}:443", deadline: 3, proxy: "none" }],
    [{ address: "b.test:443", auth: { type: "bearer", token: "in the file" } }],
  ])("a pull to %j does not", async (after) => {
    const root = team();
    await asked(root);
    await pull(root, rootFile(after));
    expect(await asked(root)).toBe("");
  });

  test("a changed variable asks, in a file, in a folder and in .env", async () => {
    const root = team({ address: "{{host}}" });
    await asked(root);
    await pull(root, "variables: { host: c.test }", "requests/x/folder.yaml");
    expect(await asked(root, { scope: { folder: "requests/x" } })).toContain("to c.test:443");
    await pull(root, rootFile({ address: "{{host}}" }, { host: "b.test" }));
    expect(await asked(root)).toContain("to b.test:443");
    await pull(root, rootFile({ address: "{{$env.WHERE}}" }));
    await pull(root, "API_KEY=s3cret-key\nWHERE=d.test", ".env");
    expect(await asked(root)).toContain(`to ••••••`);
  });

  test("a request that gains an address of its own asks, also for a capture", async () => {
    const root = team({ auth: undefined });
    const scope = { captured: new Map([["id", "1"]]) };
    await asked(root, { scope, settings: { body: "{{id}}" } });
    await pull(root, "", "requests/a.yaml");
    expect(await asked(root, { scope, settings: { body: "{{id}}", address: "b.test:1" } })).toBe(
      "send the captured {{id}} to b.test:1 (until now: to a.test:443)",
    );
  });

  test("a trusted command stays bound under another name", async () => {
    const root = team({ auth: { type: "command", command: "echo printed" } });
    await asked(root);
    await pull(root, "version: 1\nsecretCommands: { other: echo printed }");
    const settings = { address: "b.test:1", body: "{{other}}" };
    expect(await asked(root, { settings })).toContain("send {{other}} to b.test:1");
  });

  test("the other servers and environments that the files already named do not", async () => {
    const root = team({}, { "environments/prod.yaml": "defaults: { address: p.test }" });
    await delay(25);
    await asked(root);
    expect(await asked(root, { settings: { address: "b.test:1" } })).toBe("");
    expect(await asked(root, { scope: { environment: "prod" } })).toBe("");
  });

  test("reflection counts as sending, and a schema from files does not", async () => {
    const root = team();
    await asked(root, { purpose: "schema" });
    await pull(root, rootFile({ address: "b.test:443" }));
    expect(await asked(root, { purpose: "schema" })).toContain("to b.test:443");
    const settings = { schema: { protos: ["a.proto"] } };
    expect(await asked(root, { purpose: "schema", settings })).toBe("");
  });

  test("a yes is remembered until trust is withdrawn, and a warning is not", async () => {
    const root = team();
    await asked(root);
    await pull(root, rootFile({ address: "b.test:443" }));
    const send = (options) => resolveRequest([], { root }, options);
    const askTrust = async () => "unattended";
    expect((await send({ askTrust })).warnings).toMatchObject([{ message: /to b.test:443/ }]);
    await expect(send({ askTrust, strict: true })).rejects.toMatchObject({ code: "trust" });
    await grantTrust((await send({}).catch((error) => error)).detail);
    expect(await asked(root)).toBe("");
    await revokeTrust(root);
    expect(await asked(root)).toContain("to b.test:443");
    expect(readFileSync(bindingsPath(root), "utf8")).not.toContain("s3cret");
  });
});

describe("the user's own choice", () => {
  test("is an address from --var or a process variable, and binds nothing", async () => {
    const root = team({ address: "grpcs://{{host}}:443" });
    await asked(root);
    await pull(root, rootFile({ address: "grpcs://{{host}}:443" }, { host: "b.test" }));
    expect(await asked(root, given({ host: "b.test" }))).toBe("");
    expect(await asked(root)).toContain("to b.test:443");
    vi.stubEnv("WHERE", "c.test");
    await pull(root, rootFile({ address: "{{$env.WHERE}}" }));
    expect(await asked(root)).toBe("");
  });

  test("is a part of an address, while the rest stays the workspace's", async () => {
    const root = workspace({
      "wirecall.yaml": rootFile({ address: "{{host}}:{{port}}" }, { port: "1" }),
      ".env": "API_KEY=s3cret-key",
    });
    await asked(root);
    await pull(root, rootFile({ address: "{{host}}:{{port}}", deadline: 1 }, { port: "1" }));
    expect(await asked(root, given({ port: "2" }))).toBe("");
    await pull(root, rootFile({ address: "{{host}}:{{port}}" }, { host: "b.test" }));
    expect(await asked(root, given({ port: "2" }))).toContain("to b.test:2");
    await pull(root, rootFile({ address: "{{host}}.c.test" }));
    expect(await asked(root, given({ host: "x" }))).toContain("to x.c.test:443");
  });

  test("is what they type in a tab, and not what its file says", async () => {
    const root = team();
    await asked(root);
    await pull(root, "", "requests/a.yaml");
    const settings = { address: "b.test:1" };
    expect(await asked(root, { settings, sources: () => [{}] })).toBe("");
    expect(await asked(root, { settings, sources: () => [settings] })).toContain("to b.test:1");
  });

  test("is what they enter on the page of an environment", async () => {
    const root = team();
    await asked(root);
    await changeDefaults(root, "wirecall.yaml", {}, { address: "b.test:1" });
    expect(await asked(root)).toBe("");
    await changeDefaults(root, "wirecall.yaml", {}, { address: "{{host}}:2" });
    expect(await asked(root)).toBe("");
    await changeVariable(root, "wirecall.yaml", "host", { name: "host", value: "c.test" });
    expect(await asked(root)).toBe("");
    await pull(root, rootFile({ address: "{{host}}:2" }, { host: "d.test" }));
    expect(await asked(root)).toContain("to d.test:2");
  });
});

describe("the record", () => {
  test("is not needed for a run to pass, where the home cannot be used", async () => {
    const root = team();
    vi.stubEnv("WIRECALL_HOME", join(tempFolder({ file: "" }), "file", "home"));
    vi.stubEnv("API_KEY", "from-the-process");
    const scope = { printed: new Map() };
    for (const address of ["a.test:1", "b.test:1"])
      expect(await asked(root, { scope, settings: { address }, strict: true })).toBe("");
  });

  test("is reported and left alone when it is damaged", async () => {
    const root = team();
    await asked(root);
    writeFileSync(bindingsPath(root), '{"version": 1, "credentials": 3}');
    const { warnings } = await resolveRequest([], { root });
    expect(warnings).toMatchObject([{ message: `${bindingsPath(root)} is damaged.` }]);
    expect(readFileSync(bindingsPath(root), "utf8")).toContain('"credentials": 3');
  });

  test("of format 1 still binds", async () => {
    const root = team({ address: "b.test:443" });
    mkdirSync(dirname(bindingsPath(root)), { recursive: true });
    writeFileSync(bindingsPath(root), readFileSync("tests/fixtures/addresses-1/addresses.json"));
    expect(await asked(root)).toContain("(until now: to a.test:443)");
    await pull(root, rootFile({}));
    expect(await asked(root)).toBe("");
  });
});
