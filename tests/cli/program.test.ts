import { readdirSync } from "node:fs";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { splitMethod, splitOperands } from "#main/cli/operands.ts";
import { buildProgram } from "#main/cli/program.ts";
import { packagePath } from "#main/core/resources.ts";
import { runCli, startCli } from "#support/cli.ts";
import { missing } from "#support/system.ts";
import { tempFolder } from "#support/temp.ts";
import { openTerminal } from "#support/terminal.ts";
import { DEMO_PROTOS, demoForFile } from "./servers.ts";

const demo = await demoForFile();

describe("operands", () => {
  it.each([
    ["localhost:1", {}, "address"],
    ["api.example.com", {}, "address"],
    ["unix:///tmp/A", { proto: ["a"] }, "address"],
    ["orders.v2.Orders", {}, "name"],
    ["greeter", { proto: ["a"] }, "name"],
  ])("takes %s beside %o for the %s", (word, flags, role) => {
    expect(splitOperands(word, undefined, flags)).toEqual({ [role]: word });
  });

  it.each([
    ["https://h.test/Team.Api/a.B/C", "https://h.test/Team.Api", "a.B/C"],
    ["[::1]:5/a.B/C/", "[::1]:5", "a.B/C"],
    ["dns:///h.test:1/B/C", "dns:///h.test:1", "B/C"],
    ["unix:///run/x.sock/a.B/C", "unix:///run/x.sock", "a.B/C"],
    ["/a.B/C", undefined, "/a.B/C"],
    ["a.B/C", undefined, "a.B/C"],
  ])("finds the method in %s", (word, address, method) => {
    expect(splitMethod(word)).toEqual({ address, method });
  });

  it.each(["localhost:1", "https://host/C"])("finds no method in %s", (word) => {
    expect(() => splitMethod(word)).toThrow("names no method");
  });
});

describe("list and describe", () => {
  it("list services, and a service's methods", async () => {
    expect((await runCli(["list", "--proto", DEMO_PROTOS], { cwd: tempFolder() })).stdout).toBe(
      "market.v1.Quotes\norders.v2.Orders\nplayground.v1.Playground\n",
    );
    expect((await runCli(["list", demo, "Quotes"])).stdout).toBe(
      "market.v1.Quotes.GetQuote\nmarket.v1.Quotes.ListTrades\nmarket.v1.Quotes.Subscribe\n",
    );
  });

  it("warn of a file that does not load, and list the rest", async () => {
    const cwd = tempFolder({
      "good.proto": 'syntax = "proto3"; service Good {}',
      "bad.proto": 'syntax = "proto3";\nservice {',
    });
    const result = await runCli(["list", "--proto", "."], { cwd });
    expect(result).toMatchObject({ code: 0, stdout: "Good\n" });
    expect(result.stderr).toMatch(/^Warning: .*bad\.proto:2:/);
  });

  it("print a template that the method accepts", async () => {
    const template = await runCli(["describe", demo, "CreateOrder", "--template"]);
    const order = await runCli(["call", demo, "CreateOrder"], { input: template.stdout });
    expect(JSON.parse(order.stdout)).toMatchObject({ state: "STATE_PLACED" });
  });

  it.skipIf(missing("tmux"))("colour a terminal, unless NO_COLOR is set", async () => {
    const command = `wirecall describe ${demo} Tick`;
    const terminal = await openTerminal(`${command}; echo ---; NO_COLOR=1 ${command}`);
    await terminal.at("[exit 0]");
    const [coloured, plain] = (await terminal.screen("-e")).split("---");
    expect(coloured).toContain("\x1b[34mmessage");
    expect(plain).toContain("\nmessage Tick {\n  int32 number = 1;\n");
  });
});

describe("the program", () => {
  it("has an example in every command's help", async () => {
    const { commands } = await buildProgram();
    expect(commands).toHaveLength(readdirSync(packagePath("src-main/cli/commands")).length);
    for (const command of commands) {
      let help = "";
      command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
      expect(help).toMatch(new RegExp(`\nExamples?:\n[^]*wirecall ${command.name()}`));
    }
  });

  it.each([
    [["lsit", "localhost:1"], 'Did you mean "wirecall list"?'],
    [["list"], "No address or schema is given."],
    [["call", "a:1", "B", "--max-time", "5s"], "Give seconds"],
    [["call", "a:1", "B", "-d", "1", "-d", "2"], "Give it once."],
  ])("exits with 2 for %j", async (args, message) => {
    const result = await runCli(args, { cwd: tempFolder() });
    expect(result).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
  });

  async function serve(args: string[], env = {}) {
    const cli = startCli(args, { env, cwd: tempFolder() });
    onTestFinished(() => void cli.child.kill("SIGKILL"));
    await vi.waitFor(() => expect(cli.stdout()).toMatch(/\n$/), { timeout: 30_000 });
    return cli;
  }

  it.skipIf(process.platform === "win32")("serves the demo until it is stopped", async () => {
    const cli = await serve(["demo", "--port", "0"]);
    expect((await runCli(["list", cli.stdout().trim()])).stdout).toContain("orders.v2.Orders");
    cli.child.kill("SIGINT");
    expect((await cli.done).code).toBe(0);
  });

  it.runIf(process.platform === "linux")(
    "serves the browser when there is no display",
    async () => {
      const cli = await serve([], { DISPLAY: "", WAYLAND_DISPLAY: "", BROWSER: "true" });
      expect(cli.stderr()).toContain("There is no display");
      expect(cli.stdout()).toMatch(/^http:\/\/127\.0\.0\.1:\d+\//);
    },
  );
});
