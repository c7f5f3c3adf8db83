import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { decoderSchema } from "#main/core/workspace/decoder-table.ts";
import { inherits, mergeLayers } from "#main/core/workspace/inherit.ts";
import { resolveRequest } from "#main/core/workspace/resolve.ts";
import { readScope } from "#main/core/workspace/scope.ts";
import { resolveInFolder } from "#main/core/workspace/surrounding.ts";
import { grantTrust, revokeTrust } from "#main/core/workspace/trust.ts";
import { writeSecret } from "#main/core/workspace/variables/secrets.ts";
import { tempFolder } from "#support/temp.ts";
import { workspace } from "#support/workspace.ts";

const saved = (settings, scope, options?) =>
  resolveRequest([{ file: "requests/a.yaml", settings }], scope, options);
const specOf = async (settings, scope) => (await saved(settings, scope)).spec;
const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );
const allow = { askTrust: async () => true };

afterEach(() => vi.unstubAllEnvs());

describe("inheritance", () => {
  const files = {
    "wirecall.yaml": `version: 1
defaults:
  address: root:1
  protocol: connect
  tls: { ca: certs/root.pem, cert: certs/all.p12 }
  auth: { type: basic, username: u, password: p }
  metadata: [{ name: X-Team, value: root }, { name: x-kept, value: "1" }, { name: x-off, value: "1" }]`,
    "environments/staging.yaml":
      "defaults: { address: env:1, proxy: http://proxy.test:3128, tls: { cert: certs/s.p12 } }",
    "requests/a/folder.yaml": "defaults: { address: outer:1, deadline: 1, auth: { type: none } }",
    "requests/a/b/folder.yaml": "defaults: { deadline: 2 }",
  };

  test("later layers win key by key, and metadata merges by name", async () => {
    const root = workspace(files);
    const metadata = [
      { name: "x-team", value: "a" },
      { name: "x-team", value: "b" },
      { name: "x-off", value: "", disabled: true },
    ];
    expect(
      await specOf({ metadata }, { root, environment: "staging", folder: "requests/a/b" }),
    ).toEqual({
      address: "outer:1",
      protocol: "connect",
      proxy: "http://proxy.test:3128",
      deadline: 2,
      tls: { ca: join(root, "certs/root.pem"), cert: join(root, "certs/s.p12") },
      auth: { type: "none" },
      metadata: [{ name: "x-kept", value: "1" }, ...metadata.slice(0, 2)],
    });
    expect((await specOf({}, { root })).proxy).toBeUndefined();
  });

  test("each setting knows its file", () => {
    const layers = readScope({
      root: workspace(files),
      environment: "staging",
      folder: "requests/a",
    });
    expect(mergeLayers(layers).origins).toMatchObject({
      address: "requests/a/folder.yaml",
      "tls.ca": "wirecall.yaml",
      "tls.cert": "environments/staging.yaml",
      "metadata.x-team": "wirecall.yaml",
    });
  });

  test("an unsaved request to a server of its own takes no defaults", () => {
    const addresses = [undefined, " ", "{{host}}:1", "other.test:1", "{{$env.HOST}}"];
    expect(addresses.map((address) => inherits({ address }, undefined))).toEqual([
      true,
      true,
      true,
      false,
      false,
    ]);
    expect(inherits({ address: "other.test:1" }, "requests/a.yaml")).toBe(true);
  });

  test("a .proto is found under an import path", async () => {
    const root = workspace({ "api/shop/svc.proto": "" });
    const { schema } = await specOf(
      { schema: { protos: ["shop\\svc.proto"], importPaths: ["api"] } },
      { root },
    );
    expect(schema.protos).toEqual([join(root, "api/shop/svc.proto")]);
  });

  test("flags keep their own folder, and need no trust", async () => {
    const root = workspace({ ...files, "sub/x": "" });
    const typed = { tls: { ca: "../../mine.pem" } };
    const found = await resolveInFolder(typed, {
      folder: join(root, "sub"),
      environment: "staging",
    });
    expect(found.spec).toMatchObject({ address: "env:1", tls: { ca: join(root, "../mine.pem") } });
    expect(await resolveInFolder({}, { folder: tempFolder() })).toBeUndefined();
    await expect(resolveInFolder({}, { folder: tempFolder(), environment: "x" })).rejects.toThrow(
      "no workspace",
    );
  });

  test("the decoder's table needs trust only for the row that is used", async () => {
    const root = workspace({
      "wirecall.yaml": 'version: 1\ndecoder: { a.test: { protos: [p] }, "*": { protos: [../q] } }',
    });
    expect(await decoderSchema({ root }, () => "a.test")).toEqual({ protos: [join(root, "p")] });
    await expect(decoderSchema({ root }, () => "*")).rejects.toMatchObject({ code: "trust" });
  });
});

describe("variables", () => {
  const files = {
    "wirecall.yaml":
      'version: 1\nvariables: { id: 9007199254740993, zip: 007, url: "{{host}}:1", dir: certs }',
    "environments/staging.yaml": "variables: { host: s.test }\nsecrets: [api-key]",
  };

  test("fill address, metadata, auth, paths, body and checks, with every digit", async () => {
    const root = workspace(files);
    const request = {
      address: "{{ url }}",
      metadata: [{ name: "x-{{zip}}", value: "{{id}}" }],
      auth: { type: "bearer", token: "{{zip}}" },
      tls: { ca: "{{dir}}/ca.pem" },
      body: '// {{not_here}}\n{"id": {{id}}}',
      expect: ["response.id == {{id}}"],
    };
    expect(await specOf(request, { root, environment: "staging" })).toEqual({
      address: "s.test:1",
      metadata: [{ name: "x-007", value: "9007199254740993" }],
      auth: { type: "bearer", token: "007" },
      tls: { ca: join(root, "certs/ca.pem") },
      body: '// {{not_here}}\n{"id": 9007199254740993}',
      expect: ["response.id == 9007199254740993"],
    });
  });

  test("any value comes out of a JSON string as it went in", async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.oneof(fc.string({ unit: "binary" }), fc.constant('{{$uuid}}"\\')),
        async (value) => {
          const { body } = await specOf(
            { body: '{"a": "\\"{{v}}"}' },
            { captured: new Map([["v", value]]) },
          );
          expect(JSON.parse(body).a).toBe(`"${value}`);
        },
      ),
    );
  });

  test("built-ins give a UUID, the time and a number", async () => {
    const { body } = await specOf(
      { body: '["{{$uuid}}", "{{$uuid}}", "{{$now}}", {{$timestamp}}, {{$random}}]' },
      {},
    );
    const [first, second, now, timestamp, random] = JSON.parse(body);
    expect(first).toMatch(/^[\da-f-]{36}$/);
    expect(second).not.toBe(first);
    expect(Date.parse(now) / 1000).toBeCloseTo(timestamp, -1);
    expect(random).toBe(random | 0);
  });

  test.each([
    [{ address: "{{url}}" }, "{{host}} in {{url}}, in the address, is unknown", "staging"],
    [{ body: '{\n  "a": {{zpi}}}' }, "{{zpi}} in the body is unknown", "Did you mean {{zip}}?"],
  ])("an unknown one is named: %j", async (request, message, fix) => {
    const error = await failure(saved(request, { root: workspace(files) }));
    expect(error).toMatchObject({
      code: "variable",
      message: expect.stringContaining(message),
      fix: expect.stringContaining(fix),
    });
  });

  test("a loop is refused", async () => {
    const root = workspace({
      "wirecall.yaml": 'version: 1\nvariables: { a: "{{b}}", b: "{{a}}" }',
    });
    await expect(saved({ address: "{{a}}" }, { root })).rejects.toThrow("a → b → a");
  });

  test("a secret comes from the process, then .env, then the store, and is masked", async () => {
    const root = workspace(files);
    const scope = { root, environment: "staging" };
    const request = { metadata: [{ name: "x-a", value: "{{api-key}}" }] };
    const value = async () => (await saved(request, scope, allow)).spec.metadata[0].value;
    expect((await failure(value())).fix).toContain("API_KEY");
    await writeSecret(root, "staging", "api-key", "from-store");
    expect(await value()).toBe("from-store");
    writeFileSync(
      join(root, ".env"),
      Buffer.from('\ufeffexport API_KEY="from-file"\r\n', "utf16le"),
    );
    expect(await value()).toBe("from-file");
    vi.stubEnv("API_KEY", "from-process");
    expect(await value()).toBe("from-process");
    expect((await saved(request, scope, allow)).mask("a from-process b")).toBe("a •••••• b");
  });
});

describe("trust", () => {
  test.each([
    [{ auth: { type: "command", command: "print-token" } }, "run the command print-token"],
    [{ body: '"{{$env.SOME_VALUE}}"' }, "read the process variable SOME_VALUE"],
    [{ body: '"{{some_value}}"' }, "read the process variable SOME_VALUE"],
    [{ tls: { key: "../key.pem" } }, "outside its folder"],
    [{ schema: { importPaths: ["link/protos"] } }, "outside its folder"],
    [{ auth: { type: "jwt", algorithm: "RS256", keyFile: "~/key.pem" } }, "outside its folder"],
  ])("%j waits for it, once", async (request, text) => {
    vi.stubEnv("SOME_VALUE", "private");
    const root = workspace({ "wirecall.yaml": "version: 1\nsecrets: [some_value]" });
    symlinkSync(tempFolder(), join(root, "link"), "junction");
    const error = await failure(saved(request, { root }));
    expect(error).toMatchObject({ code: "trust", message: expect.stringContaining(text) });
    await grantTrust(error.detail);
    await saved(request, { root });
    await revokeTrust(root);
    await expect(saved(request, { root })).rejects.toMatchObject({ code: "trust" });
  });

  test("a pull that changes the command, even through a variable, asks again", async () => {
    const root = workspace({ "wirecall.yaml": "version: 1\nvariables: { tool: one }" });
    const request = { auth: { type: "command", command: "{{tool}} token" } };
    await grantTrust((await failure(saved(request, { root }))).detail);
    writeFileSync(join(root, "wirecall.yaml"), "version: 1\nvariables: { tool: two }");
    await expect(saved(request, { root })).rejects.toThrow("run the command two token");
  });

  test("a reply cannot put shell syntax in a command", async () => {
    const scope = { root: workspace({}), captured: new Map([["user", "a; b"]]) };
    const request = { auth: { type: "command", command: "token {{user}}" } };
    await expect(saved(request, scope, allow)).rejects.toThrow("a shell would act on");
  });
});
