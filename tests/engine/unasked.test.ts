import { expect, onTestFinished, test } from "vitest";
import { startDemo } from "#main/demo/server.ts";
import { openEngine } from "#support/engine.ts";
import { workspace } from "#support/workspace.ts";

test("what the page does by itself never is the first to ask a workspace's server", async () => {
  const demo = await startDemo();
  onTestFinished(() => demo.stop());
  const root = workspace({
    "wirecall.yaml": `version: 1\ndefaults:\n  address: ${demo.address}\n`,
  });
  const request = { spec: { method: "GetQuote" }, origin: { workspace: root } };
  const { api } = openEngine();

  await expect(api.editor.example({ request })).rejects.toThrow("not loaded yet");
  await expect(api.schema.packages({ request })).rejects.toThrow("not loaded yet");
  await api.schema.load({ request, mode: "connect" });
  expect(await api.editor.example({ request })).toContain("ACME");
});
