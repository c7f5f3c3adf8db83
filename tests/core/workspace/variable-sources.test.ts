import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expireRejected } from "#main/core/auth/token-cache.ts";
import { changeVariable } from "#main/core/workspace/environments.ts";
import { resolveRequest } from "#main/core/workspace/resolve.ts";
import { workspace } from "#support/workspace.ts";

const askTrust = async () => true;

test.skipIf(process.platform === "win32")(
  "outside a run, a command's secret is kept until a server refuses it, and a view never fetches it",
  async () => {
    const root = workspace({
      "wirecall.yaml": "version: 1\nsecretCommands: { key: cat key.txt }",
      "key.txt": "first-key",
    });
    const settings = { metadata: [{ name: "x-key", value: "{{key}}" }] };
    const sent = async (purpose) =>
      (await resolveRequest([{ settings }], { root }, { askTrust, purpose })).spec.metadata;
    expect(await sent("view")).toMatchObject([{ value: "not-fetched-yet" }]);
    const first = await sent("call");
    writeFileSync(join(root, "key.txt"), "second-key");
    expect([await sent("call"), await sent("view")]).toEqual([first, first]);
    await expireRejected(first);
    expect(await sent("view")).toMatchObject([{ value: "first-key" }]);
    expect(await sent("call")).toMatchObject([{ value: "second-key" }]);
  },
);

test("a command is renamed with its secret, and leaves a plain secret behind", async () => {
  const root = workspace({ "wirecall.yaml": "version: 1\nvariables:\n  key: old\n" });
  async function change(from, to) {
    await changeVariable(root, "wirecall.yaml", from, { secret: true, ...to });
    return readFileSync(join(root, "wirecall.yaml"), "utf8").replace("version: 1\n", "");
  }
  const command = { name: "key", isCommand: true };
  await expect(change("key", { ...command, value: " " })).rejects.toThrow("is empty");
  expect(await change("key", { ...command, value: "./get" })).toBe(
    "secretCommands:\n  key: ./get\n",
  );
  expect(await change("key", { name: "api" })).toBe("secretCommands:\n  api: ./get\n");
  expect(await change("api", { name: "api", isCommand: false })).toBe("secrets:\n  - api\n");
});

test("a file is read where the body names it, and not where a value does", async () => {
  const root = workspace({ "logo.png": "png" });
  const given = new Map([["name", "logo.png"]]);
  async function read(blob) {
    const settings = { body: `{"text": "{{name}}", "blob": ${blob}}` };
    const { spec, readFile } = await resolveRequest([{ settings }], { root, given });
    const [start, end] = [spec.body.indexOf('{"file"'), spec.body.length - 1];
    return String(await readFile({ path: "logo.png", start, end }));
  }
  expect(await read('{"file": "logo.png"}')).toBe("png");
  for (const blob of ['{"file": "{{name}}"}', '{{= {"file": name} }}'])
    await expect(read(blob)).rejects.toThrow("A variable cannot name a file.");
});
