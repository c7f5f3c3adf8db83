import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import fc from "fast-check";
import { beforeEach, describe, expect, test } from "vitest";
import { planRoute } from "#main/core/connection/route.ts";
import type { RequestSpec } from "#main/core/settings.ts";
import { resolveRequest } from "#main/core/workspace/resolve.ts";
import type { EngineContext } from "#main/engine/context.ts";
import { resolveTab } from "#main/engine/workspace/resolve.ts";
import { openEngine } from "#support/engine.ts";
import { tempFolder } from "#support/temp.ts";
import { workspace } from "#support/workspace.ts";

const [DEV, PROD, OTHER] = ["dev.test:8443", "prod.test:8443", "other.test:8443"];
const bearer = (token: string) => ({ type: "bearer" as const, token });
const yaml = JSON.stringify;
const context = {} as EngineContext;

let api;
beforeEach(() => void (api = openEngine().api));

function team(more = {}) {
  return workspace({
    "environments/dev.yaml": yaml({ defaults: { address: DEV, auth: bearer("dev-token") } }),
    "environments/prod.yaml": yaml({ defaults: { address: PROD, auth: bearer("prod-token") } }),
    ...more,
  });
}

function save(root, spec, more = {}) {
  const target = { folder: "requests", name: "A" };
  return api.workspace.save({
    root,
    environment: "dev",
    target,
    spec,
    credentials: "secret",
    ...more,
  });
}

/** As a run resolves it. */
async function run(root, { path, spec }, environment?: string) {
  const folder = path.replace(/\/[^/]*$/, "");
  const scope = { root, environment, folder };
  const askTrust = async ({ hasMoved }) => hasMoved === true;
  return (await resolveRequest([{ file: path, settings: spec }], scope, { askTrust })).spec;
}

describe("a saved request", () => {
  test("leaves out the address and the token of its environment, and so follows another", async () => {
    const root = team();
    const saved = await save(root, { address: `grpcs://${DEV}`, auth: bearer("dev-token") });
    expect(saved.spec).toEqual({});
    expect(await run(root, saved, "prod")).toEqual({ address: PROD, auth: bearer("prod-token") });
  });

  test("leaves out what spells out a variable's value", async () => {
    const defaults = { address: "{{host}}", metadata: [{ name: "x-team", value: "{{team}}" }] };
    const root = team({
      "environments/dev.yaml": yaml({ variables: { host: DEV, team: "a" }, defaults }),
    });
    const saved = await save(root, { address: DEV, metadata: [{ name: "X-Team", value: "a" }] });
    expect(saved.spec).toEqual({});
  });

  test("switches off a schema file and a client certificate that it did without", async () => {
    const defaults = { schema: { protos: ["a.proto"] }, tls: { cert: "me.pem", key: "me.key" } };
    const root = workspace({ "wirecall.yaml": yaml({ version: 1, defaults }) });
    const saved = await save(root, { address: OTHER }, { environment: undefined });
    expect(saved.spec).toEqual({
      address: OTHER,
      schema: { protos: [] },
      tls: { cert: "", key: "" },
    });
  });

  test("at a server of its own takes no auth that an environment gains later", async () => {
    const root = workspace({ "environments/dev.yaml": yaml({ defaults: { address: DEV } }) });
    const saved = await save(root, { address: OTHER });
    writeFileSync(join(root, "environments/dev.yaml"), yaml({ defaults: { auth: bearer("new") } }));
    expect((await run(root, saved, "dev")).auth).toEqual({ type: "none" });
  });

  test("at a server of its own keeps its secret apart from every environment's", async () => {
    const root = team();
    const saved = await save(root, { address: OTHER, auth: bearer("mine") });
    writeFileSync(
      join(root, "environments/prod.yaml"),
      yaml({ variables: { token: "prod-token" } }),
    );
    expect((await run(root, saved, "prod")).auth).toEqual(bearer("mine"));
  });

  test("has its secret in one environment, and stops in the others", async () => {
    const root = team();
    const saved = await save(root, { address: DEV, auth: bearer("mine") });
    expect((await run(root, saved, "dev")).auth).toEqual(bearer("mine"));
    await expect(run(root, saved, "prod")).rejects.toThrow("{{token}} in auth.token is unknown");
  });

  test("keeps its address beside a token that is written in the file", async () => {
    const root = team();
    const saved = await save(
      root,
      { address: DEV, auth: bearer("mine") },
      { credentials: "typed" },
    );
    expect(await run(root, saved, "prod")).toEqual({ address: DEV, auth: bearer("mine") });
  });

  test("keeps what its file said already, though that equals the inherited value", async () => {
    const root = team({ "requests/a.yaml": `auth: ${yaml(bearer("dev-token"))}\n` });
    const { spec, revision } = await api.workspace.read({ root, path: "requests/a.yaml" });
    const target = { path: "requests/a.yaml", revision };
    const saved = await save(root, { ...spec, deadline: 3 }, { target });
    expect(saved.spec).toEqual({ ...spec, deadline: 3 });
  });

  test("says what a local server was found to speak, where the defaults say otherwise", async () => {
    const root = team({ "environments/dev.yaml": yaml({ defaults: { tls: { enabled: false } } }) });
    const saved = await save(root, { address: "127.0.0.1:1" }, { detected: "tls" });
    expect(saved.spec.tls).toEqual({ enabled: true });
  });

  test("from another workspace takes none of this one's secrets by name", async () => {
    const defaults = { address: "{{host}}", auth: bearer("{{token}}") };
    const variables = { host: OTHER };
    const other = workspace({
      "wirecall.yaml": yaml({ version: 1, variables, secrets: ["token"], defaults }),
    });
    const root = team({ "environments/dev.yaml": yaml({ variables: { token: "dev-token" } }) });
    const saved = await save(root, {}, { origin: { workspace: other } });
    expect(saved.spec).toEqual({ address: OTHER, auth: bearer("{{masked_token}}") });
  });

  test("that names one environment's server is not sent another's credentials", async () => {
    const root = team();
    const request = { path: "requests/a.yaml", spec: { address: DEV } };
    await expect(run(root, request, "prod")).rejects.toThrow(
      `${DEV}, is the server of dev, and it would be sent the credentials of prod`,
    );
    expect((await run(root, request, "dev")).auth).toEqual(bearer("dev-token"));
  });
});

describe("a picked file", () => {
  const outside = () => join(tempFolder({ "ca.pem": "" }), "ca.pem");

  test("needs no trust in a draft, nor once it is saved", async () => {
    const [root, ca] = [team(), outside()];
    const request = { spec: { tls: { ca } }, origin: { workspace: root, environment: "dev" } };
    await expect(resolveTab(context, request)).rejects.toMatchObject({ code: "trust" });
    await api.workspace.picked([ca]);
    expect((await resolveTab(context, request)).spec.tls).toEqual({ ca });
    const saved = await save(root, request.spec);
    expect(readFileSync(join(root, saved.path), "utf8")).toContain(relative(root, ca));
    expect((await run(root, saved, "dev")).tls).toEqual({ ca });
  });

  test("still needs trust where a workspace's own file names it", async () => {
    const ca = outside();
    await api.workspace.picked([ca]);
    const spec = { tls: { ca } };
    const root = team({ "requests/a.yaml": yaml(spec) });
    const origin = { workspace: root, file: "requests/a.yaml" };
    await expect(resolveTab(context, { spec, origin })).rejects.toMatchObject({ code: "trust" });
  });
});

describe("for any settings", () => {
  const some = (shape) => fc.record(shape, { requiredKeys: [], noNullPrototype: true });
  const one = fc.constantFrom;
  const row = fc.record({
    name: one("x-team", "X-Team", "x-api-key", "authorization"),
    value: one("a", "b", "{{word}}"),
    disabled: one(undefined, undefined, true),
  });
  const address = one(
    DEV,
    `grpcs://${DEV}`,
    `grpc://${DEV}`,
    PROD,
    OTHER,
    "other.test",
    "{{host}}",
  );
  const settings: fc.Arbitrary<RequestSpec> = some({
    address,
    protocol: one("grpc", "connect"),
    tls: some({
      enabled: fc.boolean(),
      insecure: fc.boolean(),
      ca: one("a.pem", "./a.pem", ""),
      cert: one("me.pem", ""),
      servername: one("edge.test"),
    }),
    authority: one("orders.test"),
    proxy: one("none", "http://proxy.test:3128"),
    schema: some({ protos: one([], ["a.proto"]), protosets: one(["a.pb"]), reflect: fc.boolean() }),
    auth: one({ type: "none" }, bearer("a"), bearer("b"), bearer("{{word}}")),
    metadata: fc.array(row, { maxLength: 3 }),
    deadline: one(1, 5),
    compression: one("none", "gzip"),
    connectTimeout: one(3),
    keepalive: one(30),
    userAgent: one("checks"),
    maxMessageBytes: one(1024),
  });

  /** What a call does with resolved settings, however they are spelled. */
  function effect(spec: RequestSpec) {
    const { endpoint, proxy, tlsName, authority, connectTimeout } = planRoute(spec, {});
    const { tls = {}, schema: { protos = [], protosets = [], reflect } = {} } = spec;
    const metadata = (spec.metadata ?? []).map(({ name, value }) => [name.toLowerCase(), value]);
    return {
      ...{ endpoint, proxy, tlsName, authority, connectTimeout, protos, protosets },
      tls: [tls.ca, tls.cert, tls.insecure ?? false],
      reflect: reflect ?? protos.length + protosets.length === 0,
      auth: spec.auth ?? { type: "none" },
      metadata: metadata.sort(([a], [b]) => a.localeCompare(b)),
      call: [spec.protocol ?? "grpc", spec.deadline || 0, spec.compression ?? "none"],
      connection: [
        spec.keepalive || 0,
        spec.userAgent ?? "wirecall",
        spec.maxMessageBytes ?? 2 ** 28,
      ],
    };
  }

  test("saving changes neither where nor how a request goes", async () => {
    const root = team({ "requests/from/folder.yaml": "", "requests/to/folder.yaml": "" });
    const write = (path: string, data: object) => writeFileSync(join(root, path), yaml(data));
    const layers = fc.tuple(settings, settings, settings, settings, settings);
    const standing = some({
      folder: one("requests/from"),
      defaults: one("always", "if-same-server"),
    });
    const seen = { checked: 0, apart: 0, withoutAddress: 0 };

    async function check([shared, dev, prod, from, to], spec, place, credentials) {
      write("wirecall.yaml", { version: 1, defaults: shared });
      write("environments/dev.yaml", { variables: { host: DEV, word: "a" }, defaults: dev });
      write("environments/prod.yaml", { variables: { host: PROD, word: "p" }, defaults: prod });
      write("requests/from/folder.yaml", { defaults: from });
      write("requests/to/folder.yaml", { defaults: to });
      const origin = { workspace: root, environment: "dev", ...place };
      const before = await resolveTab(
        context,
        { spec, origin },
        { askTrust: async () => true },
      ).catch(() => undefined);
      fc.pre(before?.spec.address !== undefined);

      const target = { folder: "requests/to", name: "A" };
      const saved = await save(root, spec, { target, origin, credentials });
      rmSync(join(root, saved.path));
      const after = await run(root, saved, "dev").catch((error) => {
        // The file would take dev's credentials to prod's server, as the tab may only by a variable.
        fc.pre(!error.message.includes("would be sent the credentials"));
        throw error;
      });
      expect(effect(after)).toEqual(effect(before.spec));
      seen.checked++;
      if (spec.address && !saved.spec.address) seen.withoutAddress++;

      const isApart =
        Object.keys(place).length === 0 &&
        saved.spec.address &&
        !yaml(saved.spec).includes("{{word}}") &&
        saved.spec.address !== "{{host}}";
      if (!isApart) return;
      expect(effect(await run(root, saved, "prod"))).toEqual(effect(before.spec));
      seen.apart++;
    }

    await fc.assert(fc.asyncProperty(layers, settings, standing, one("typed", "secret"), check), {
      numRuns: 300,
    });
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(5);
  });
});
