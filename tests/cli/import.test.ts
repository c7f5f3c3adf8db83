import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { runCli } from "#support/cli.ts";
import { startDemo } from "#main/demo/server.ts";
import { tempFolder } from "#support/temp.ts";

test("an import names each environment's address, and runs in its own environment alone", async () => {
  const demo = await startDemo();
  onTestFinished(() => demo.stop());
  const settings = [
    { environmentId: "1", options: { grpc: { endpoint: `http://${demo.address}` } } },
  ];
  const details = { methodFqn: "playground.v1.Playground.Echo" };
  const source = tempFolder({
    "shop.krproj": "{}",
    "Local.krenv": '{"id": "1"}',
    "Staging.krenv": '{"id": "2"}',
    "directory.krpref": JSON.stringify({ settings }),
    "Echo.krop": JSON.stringify({ invokerName: "grpc", details }),
  });
  const root = join(tempFolder({}), "ws");
  const { stderr } = await runCli(["import", source, "--into", root]);
  expect(stderr).toContain(`  local    http://${demo.address} (1 request)\n  staging  no address`);
  await runCli(["import", source, "--into", root]);
  const run = (environment) => runCli(["run", join(root, "requests/shop"), "--env", environment]);
  const [own, another] = await Promise.all([run("local"), run("local-2")]);
  expect(own.stdout).toContain("1 passed");
  expect(another.stdout + another.stderr).toContain("{{address}} in the address is unknown");
});
