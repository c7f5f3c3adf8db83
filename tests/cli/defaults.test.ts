import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readEvansConfig } from "#main/cli/evans.ts";
import { runCli } from "#support/cli.ts";
import { tempFolder } from "#support/temp.ts";
import { workspace } from "#support/workspace.ts";
import { DEMO_PROTOS, demoForFile } from "./servers.ts";

const demo = await demoForFile();
const metadataOf = ({ stdout }: { stdout: string }) => JSON.parse(stdout).metadata;

describe("in a workspace", () => {
  const root = workspace({
    "wirecall.yaml": `version: 1\ndefaults:\n  address: "${demo}"\n  metadata: [{ name: x-team, value: a }]\n`,
    "environments/b.yaml": "defaults:\n  metadata: [{ name: x-team, value: b }]\n",
    "environments/run.yaml": "defaults:\n  auth: { type: command, command: echo from-command }\n",
    "deep/file": "",
  });
  const run = (...args: string[]) => runCli(args, { cwd: join(root, "deep") });

  it("a call with no address takes the defaults, and says so", async () => {
    const result = await run("call", "Inspect");
    expect(metadataOf(result)["x-team"]).toBe("a");
    expect(result.stderr).toBe(`Using the defaults of the workspace ${root}.\n`);
  });

  it("an address takes nothing, unless --env is given", async () => {
    expect(metadataOf(await run("call", demo, "Inspect"))).not.toHaveProperty("x-team");
    expect(metadataOf(await run("call", demo, "Inspect", "--env", "b"))["x-team"]).toBe("b");
  });

  it("grpcurl takes nothing", async () => {
    expect((await run("grpcurl", "list")).code).toBe(2);
  });

  it("a token command runs only with trust, and its token is not traced", async () => {
    const refused = await run("call", "Inspect", "--env", "run");
    expect(refused).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining("--trust"),
    });
    const allowed = await run("call", "Inspect", "--env", "run", "--trust", "-v");
    expect(metadataOf(allowed).authorization).toBe("Bearer from-command");
    expect(allowed.stderr).not.toContain("from-command");
  });
});

it("warns of a TLS flag that the address's scheme overrules", async () => {
  const { stderr } = await runCli(["list", `grpc://${demo}`, "--cert", "me.pem"]);
  expect(stderr).toBe("Warning: --cert has no effect, since grpc:// means plaintext.\n");
});

describe(".evans.toml", () => {
  const server = `[server]\nport = "${demo.split(":")[1]}"\n`;
  const twins = `syntax = "proto3"; package playground.v1;
    message Any {} message Info { map<string, string> metadata = 1; }
    service Other { rpc Inspect(Any) returns (Info); }
    service Playground { rpc Inspect(Any) returns (Info); }`;
  const repository = (toml: string | Buffer) =>
    tempFolder({ ".git/HEAD": "", ".evans.toml": toml, "api/twins.proto": twins });

  it("at the git root gives the server, the files, the headers and the service", async () => {
    const root = repository(
      `${server}[default]\nprotoFile = ["twins.proto"]\nprotoPath = ["api"]\n` +
        `package = "playground.v1"\nservice = "Playground"\n[request.header]\nx-team = ["a"]\n`,
    );
    const result = await runCli(["call", "Inspect"], { cwd: join(root, "api") });
    expect(metadataOf(result)["x-team"]).toBe("a");
    expect(result.stderr).toContain(`Using the defaults of ${join(root, ".evans.toml")}.\n`);
  });

  it("needs trust to read outside its repository", async () => {
    const cwd = repository(`[default]\nprotoFile = ${JSON.stringify([DEMO_PROTOS])}\n`);
    expect((await runCli(["list"], { cwd })).stderr).toMatch(/outside its folder[^]*--trust/);
  });

  it("reads alike in lower case, as UTF-16 and with CRLF", async () => {
    const toml = `\ufeff[server]\r\nhost = "::1"\r\nport = 7\r\ntls = true\r\nname = ""\r\n[request]\r\ncacertfile = "ca.pem"\r\nweb = true\r\n`;
    const root = repository(Buffer.from(toml, "utf16le"));
    expect((await readEvansConfig(join(root, ".evans.toml"))).settings).toEqual({
      address: "[::1]:7",
      protocol: "grpc-web",
      tls: { enabled: true, ca: join(root, "ca.pem") },
      metadata: [],
      schema: {},
    });
  });

  it.each([
    ["[server]\nport = \n", { place: { line: 2 } }],
    ['[server]\ntls = "yes"\n', { message: "server.tls must be true or false." }],
  ])("is refused for %j", async (toml, error) => {
    await expect(readEvansConfig(join(repository(toml), ".evans.toml"))).rejects.toMatchObject(
      error,
    );
  });
});
