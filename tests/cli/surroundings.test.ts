// The terminal that a command writes to, and the files and the home that it reads.
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startDemo } from "#main/demo/server.ts";
import { runCli } from "#support/cli.ts";
import { tempFolder } from "#support/temp.ts";
import { workspace } from "#support/workspace.ts";

let demo;
beforeAll(async () => void (demo = await startDemo()));
afterAll(() => demo.stop());

const suite = (request) =>
  workspace({ "requests/a.yaml": JSON.stringify({ address: demo.address, ...request }) });

describe("marks that reorder text", () => {
  const text = "a\\\u202eb\u2066c\u200fd\u2028e";
  const MARKS = /[\u202e\u2066\u200f\u2028]/;
  const body = JSON.stringify({ text, scores: { [text]: 1 } });

  test("are escaped in JSON, which keeps its value", async () => {
    const { stdout } = await runCli(["call", demo.address, "Echo", "-d", body]);
    expect(stdout).not.toMatch(MARKS);
    expect(JSON.parse(stdout)).toMatchObject(JSON.parse(body));
  });

  test.each([
    ["text format", () => ["call", demo.address, "Echo", "-d", body, "--out", "text"]],
    [
      "grpcurl",
      () => ["grpcurl", "-plaintext", "-d", body, demo.address, "playground.v1.Playground/Echo"],
    ],
    [
      "a status",
      () => ["call", demo.address, "Fail", "-d", JSON.stringify({ code: 5, message: text })],
    ],
    [
      "a failed check",
      () => ["run", suite({ method: "Echo", body, expect: ['response.text == ""'] })],
    ],
  ])("are escaped in %s", async (_name, args) => {
    const { stdout, stderr } = await runCli(args());
    expect(stdout + stderr).toContain("\\u202e");
    expect(stdout + stderr).not.toMatch(MARKS);
  });
});

test.each([
  ["TRUE", "is the text TRUE"],
  ["1\u00a0234", "holds a no-break"],
])("the variable %j in a body is blamed on its own file", async (value, cause) => {
  const root = workspace({
    "environments/dev.yaml": `variables:\n  enabled: ${value}\n`,
    "requests/a.yaml": `address: ${demo.address}\nmethod: Echo\nbody: '{"flag": {{enabled}}}'\n`,
  });
  const { stdout } = await runCli(["run", root, "--env", "dev"]);
  expect(stdout).toContain(`environments/dev.yaml:2: The variable {{enabled}} ${cause}`);
});

test("a home that cannot be read gives one warning, and defaults", async () => {
  const env = { WIRECALL_HOME: join(tempFolder({ file: "" }), "file", "home") };
  const { code, stderr } = await runCli(["run", suite({ method: "Echo" })], { env });
  expect(code).toBe(0);
  expect(stderr.match(/Warning: Cannot read Wirecall's folder .* Defaults apply/g)).toHaveLength(1);
});

test.runIf(process.platform === "linux")(
  "a home that can never be made holds nothing up",
  async () => {
    const env = { WIRECALL_HOME: "/proc/wirecall/home" };
    const proto = join(tempFolder({ "a.proto": 'syntax = "proto3"; service A {}' }), "a.proto");
    expect(await runCli(["list", "--proto", proto], { env })).toMatchObject({
      code: 0,
      stdout: "A\n",
    });
  },
);
