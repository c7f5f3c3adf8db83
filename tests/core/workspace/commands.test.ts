import { exec, execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { promisify } from "node:util";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { copyCommand, standIn } from "#main/core/workspace/commands/copy.ts";
import { pastedRequest } from "#main/core/workspace/commands/paste.ts";
import { placeholder, quoteWord } from "#main/core/workspace/commands/quote.ts";
import { resolveRequest } from "#main/core/workspace/resolve.ts";
import { startDemo } from "#main/demo/server.ts";
import { CLI } from "#support/cli.ts";
import { workspace } from "#support/workspace.ts";

let demo;
beforeAll(async () => void (demo = await startDemo()));
afterAll(() => demo.stop());

const copy = (spec, tool, more = {}) => copyCommand(spec, { tool, shell: "posix", ...more });

describe.skipIf(process.platform === "win32")("a copied command", () => {
  const programs = {
    wirecall: `"${process.execPath}" "${CLI}"`,
    grpcurl: `"${process.execPath}" "${CLI}" grpcurl`,
    buf: `"${resolve("node_modules/.bin/buf")}"`,
  };
  async function inShell({ text }, env = {}) {
    const line = text.replace(/^\w+/, (name) => programs[name]);
    return JSON.parse((await promisify(exec)(line, { env: { ...process.env, ...env } })).stdout);
  }
  const text = `it's "$HOME" \`id\` \\ !x é`;
  const tools = ["wirecall", "grpcurl", "buf curl"];

  test.each(tools)("for %s sends the same body, with a schema from files", async (tool) => {
    const body = `// a comment\n{"text": ${JSON.stringify(text)}, "id": 9007199254740993,}`;
    const schema = { protos: [resolve("resources/demo/playground")] };
    const spec = {
      address: `grpc://${demo.address}`,
      method: "playground.v1.Playground/Echo",
      body,
      schema,
    };
    expect(await inShell(await copy(spec, tool))).toEqual({ text, id: "9007199254740993" });
  });

  test.each(tools)("for %s takes its secrets from the shell", async (tool) => {
    const root = workspace({ "wirecall.yaml": "version: 1\nsecrets: [team-key]" });
    const settings = {
      ...{ address: demo.address, method: "playground.v1.Playground/Inspect", deadline: 30 },
      auth: { type: "bearer", token: "typed-token" },
      metadata: [{ name: "x-a", value: 'a, "b" {{team-key}}' }],
    };
    const { spec } = await resolveRequest([{ settings }], { root }, { hide: standIn });
    const copied = await copy(spec, tool);
    expect(copied.text).not.toContain("typed-token");
    expect(copied.notes).toEqual(["Set TEAM_KEY, TOKEN before you run it."]);
    const { metadata } = await inShell(copied, { TEAM_KEY: "k 1", TOKEN: "t" });
    expect(metadata).toMatchObject({ "x-a": 'a, "b" k 1', authorization: "Bearer t" });
  });

  test("any word comes through the shell unchanged", () => {
    const unit = fc.constantFrom(..."a'\"\\$`!*~ \n#;&=é{}-");
    const words = fc.sample(fc.string({ unit }), 300);
    const script = `printf '%s\\0' ${words.map((word) => quoteWord(word, "posix")).join(" ")}`;
    expect(
      execFileSync("sh", ["-c", script], { encoding: "utf8" }).split("\0").slice(0, -1),
    ).toEqual(words);
  });
});

test("PowerShell gets its own quotes", () => {
  const words = ["-d", "it's ‘x’", `"a" $b ${placeholder("KEY")}`, "@x"];
  expect(words.map((word) => quoteWord(word, "powershell"))).toEqual([
    "-d",
    "'it''s ‘‘x’’'",
    '"`"a`" `$b ${env:KEY}"',
    "'@x'",
  ]);
});

test("secrets are written out only when asked for, and what a tool lacks is said", async () => {
  const spec = {
    ...{
      address: "https://a.test/Api",
      method: "a.B.C",
      protocol: "connect",
      body: '{"password": "pw-1"}',
    },
    ...{
      proxy: "http://u:pw-2@proxy.test:1",
      auth: { type: "basic", username: "u", password: "pw-3" },
    },
  };
  expect((await copy(spec, "wirecall")).text).not.toMatch(/pw-|dTpwdy0z/);
  expect((await copy(spec, "wirecall", { withSecrets: true })).text).toMatch(
    /pw-2.*dTpwdy0z.*pw-1/s,
  );
  expect((await copy(spec, "grpcurl")).notes.at(-1)).toBe(
    "grpcurl has no flag for: the protocol connect, a path prefix, a proxy.",
  );
});

describe("a pasted command", () => {
  test("reads back what was copied", async () => {
    const spec = {
      ...{
        address: "a.test:8443",
        method: "a.B/C",
        body: `{"id": 9007199254740993, "s": "it's"}`,
        deadline: 2,
      },
      ...{
        tls: { enabled: true, ca: "/my certs/ca.pem" },
        metadata: [{ name: "x-a", value: "b c" }],
      },
    };
    expect(pastedRequest((await copy(spec, "grpcurl")).text)).toEqual({ spec, notes: [] });
  });

  test("keeps variables as variables, and runs nothing", () => {
    const text = `$ grpcurl -plaintext -H "a: $TOKEN" -H "b: $(id)" -d @ :1 a.B/C <<EOF\n{}\nEOF`;
    const { spec, notes } = pastedRequest(text);
    expect(spec).toMatchObject({
      body: "{}\n",
      metadata: [{ value: "{{$env.TOKEN}}" }, { value: "$(id)" }],
    });
    expect(notes).toEqual(["$(id) was kept as text, and not run."]);
    expect(pastedRequest("grpcurl -cacert ca.pem a:1 list").notes.join()).toContain("ca.pem");
    expect(pastedRequest("grpcurl.test:443")).toBeUndefined();
  });
});
