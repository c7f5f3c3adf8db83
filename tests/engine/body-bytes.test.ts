import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { runCli } from "#support/cli.ts";
import { callUntil, openEngine } from "#support/engine.ts";
import { tempFolder } from "#support/temp.ts";
import { workspace } from "#support/workspace.ts";
import { demoForFile } from "../cli/servers.ts";

const address = await demoForFile();
const method = "playground.v1.Playground/Echo";
const outside = join(tempFolder({ "key.pem": "private" }), "key.pem");
const variables = { name: "logo.png", whole: '{"file": "logo.png"}', key: "file" };
const FILES = {
  "wirecall.yaml": JSON.stringify({ version: 1, variables, secrets: ["pin"] }),
  ".env": "PIN=9942-secret",
  "logo.png": "foo",
};

async function run(body: string, ...flags: string[]) {
  const request = JSON.stringify({ address, method, body, expect: ['response.blob != b""'] });
  const root = workspace({ ...FILES, "requests/echo.yaml": request });
  const { code, stdout, stderr } = await runCli(["run", root, ...flags]);
  return { code, said: stdout + stderr };
}

describe("a file in a workspace's body", () => {
  it("is found from the workspace, wherever the run starts", async () => {
    expect((await run('{"blob": {"file": "logo.png"}}')).code).toBe(0);
  });

  it.each([outside, ".env"])("needs trust for %s", async (file) => {
    const body = JSON.stringify({ blob: { file } });
    expect(await run(body)).toEqual({ code: 1, said: expect.stringContaining("not trusted") });
    expect((await run(body, "--trust")).code).toBe(0);
  });

  it.each(['{"file": "{{name}}"}', "{{whole}}", '{"{{key}}": "logo.png"}'])(
    "is refused as %s",
    async (value) => {
      const said = expect.stringContaining("A variable cannot name a file");
      expect(await run(`{"blob": ${value}}`, "--trust")).toEqual({ code: 1, said });
    },
  );
});

describe("a copied command", async () => {
  const root = workspace(FILES);

  async function copied(body: string, tool: string) {
    const { api } = openEngine();
    const requestOf = (text) => ({
      spec: { address, method, body: text },
      origin: { workspace: root },
    });
    await callUntil(api, requestOf("{}"));
    return api.workspace.toCommand({ request: requestOf(body), tool, shell: "posix" });
  }

  it.each([
    ["grpcurl", '{"text": "foo"}'],
    ["buf curl", '{"hex": "666f6f"}'],
    ["grpcurl", '{"file": "logo.png"}'],
  ])("for %s has base64 in place of %s", async (tool, value) => {
    const { text } = await copied(`{"blob": ${value}, "child": {"text": "stays"}}`, tool);
    expect(text).toContain('{"blob": "Zm9v", "child": {"text": "stays"}}');
  });

  it("for wirecall names a file so that any folder finds it", async () => {
    const { text } = await copied('{"blob": {"file": "logo.png"}}', "wirecall");
    expect(text).toContain(JSON.stringify(join(root, "logo.png")));
  });

  it("has a shell variable in place of a secret's base64", async () => {
    const { text, notes } = await copied('{"blob": {"text": "pin={{pin}}"}}', "grpcurl");
    expect(text).toContain(`'{"blob": "'"$PIN_BASE64"'"}'`);
    expect(notes).toContain('PIN_BASE64 is the text "pin=$PIN" in base64.');
  });

  it("leaves text that looks like a shell variable's mark as text", async () => {
    const { text, hidesSecrets } = await copied('{"text": "\ue000HOME\ue001"}', "grpcurl");
    expect(text).toContain(`'{"text": "\ue000HOME\ue001"}'`);
    expect(hidesSecrets).toBe(false);
  });
});
