import { afterAll, expect, test } from "vitest";
import { runCli } from "#support/cli.ts";
import { startHealthServer } from "#support/health-server.ts";
import { tempFolder } from "#support/temp.ts";

const { address, stop } = await startHealthServer();
afterAll(stop);

const JOBS = `syntax = "proto3"; import "ext/clock.proto";
  message Job { string name = 1; ext.Time at = 2; } service Jobs { rpc Put(Job) returns (Job); }`;

test("health is checked with reflection off", async () => {
  const { code, stdout } = await runCli(["call", address, "grpc.health.v1.Health/Check"]);
  expect([code, JSON.parse(stdout)]).toEqual([0, { status: "SERVING" }]);
});

test.each([["call", "Jobs/Put"], ["describe", "Job"], ["list"]])(
  "%s with reflection off names --proto",
  async (command, ...rest) => {
    const { code, stderr } = await runCli([command, address, ...rest]);
    expect([code > 0, stderr]).toEqual([
      true,
      expect.stringMatching(/offer reflection[^]*--proto/),
    ]);
  },
);

test("a method is called although an import is missing", async () => {
  const cwd = tempFolder({ "jobs.proto": JOBS });
  const args = ["call", address, "Jobs/Put", "--proto", ".", "-d", '{"name": "a"}'];
  const { stdout, stderr } = await runCli(args, { cwd });
  expect([JSON.parse(stdout), stderr]).toEqual([
    { name: "a" },
    expect.stringContaining("ext/clock.proto"),
  ]);
});

test("ten causes are shown, and --problems lists them all with their places", async () => {
  const bad = Array.from({ length: 11 }, (_, n) => [`bad${n}.proto`, "?"]);
  const cwd = tempFolder({ "jobs.proto": JOBS, ...Object.fromEntries(bad) });
  const list = (...more) => runCli(["list", "--proto", ".", ...more], { cwd });
  expect((await list()).stderr).toContain(
    'And 2 more causes. See all by "wirecall list --problems"',
  );
  const { stdout } = await list("--problems");
  expect(stdout.match(/^Problem: /gm)).toHaveLength(12);
  expect(stdout).toMatch(/^ {2}.*jobs\.proto:2:\d+: Job\.at is shown as bytes/m);
});

test("a run whose file did not load names the file", async () => {
  const cwd = tempFolder({
    "wirecall.yaml": `version: 1\ndefaults:\n  address: ${address}\n  schema: { protos: [protos] }\n`,
    "requests/put.yaml": "method: Jobs/Put\n",
    "protos/jobs.proto": `${JOBS} }`,
    "protos/other.proto": `syntax = "proto3";`,
  });
  expect((await runCli(["run"], { cwd })).stdout).toContain("jobs.proto, which did not load");
});
