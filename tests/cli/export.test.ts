import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { startDemo } from "#main/demo/server.ts";
import { runCli } from "#support/cli.ts";
import { filesIn } from "#support/schema.ts";
import { tempFolder } from "#support/temp.ts";

const demo = await startDemo();
afterAll(() => demo.stop());

test("a server's schema is saved both ways, and each describes it as the server does", async () => {
  const cwd = tempFolder();
  const saved = await runCli(
    ["export", demo.address, "--proto-out-dir", "protos", "--protoset-out", "sets/all.binpb"],
    { cwd },
  );
  expect(saved).toMatchObject({
    code: 0,
    stdout: "",
    stderr: expect.stringContaining("files to protos"),
  });
  const [live, ...others] = await Promise.all(
    [[demo.address], ["--proto", "protos"], ["--protoset", "sets/all.binpb"]].map(
      async (source) => {
        const { stdout, stderr } = await runCli(["describe", ...source, "orders.v2.Orders"], {
          cwd,
        });
        return stdout + stderr;
      },
    ),
  );
  expect(live).toContain("// Takes orders");
  expect(others).toEqual([live, live]);
});

test("a symbol brings its file and that file's imports, here to standard output", async () => {
  const { bytes } = await runCli([
    "export",
    demo.address,
    "market.v1.Quotes",
    "--protoset-out",
    "-",
  ]);
  const names = filesIn(bytes).map(({ name }) => name);
  expect(names.at(-1)).toBe("market/v1/quotes.proto");
  expect(names).toContain("google/protobuf/timestamp.proto");
  expect(names).not.toContain("orders/v2/orders.proto");
});

test("docs of one service cover the packages that it uses", async () => {
  const out = tempFolder();
  expect((await runCli(["docs", demo.address, "Orders", "-o", out])).code).toBe(0);
  expect(readdirSync(out).sort()).toEqual(["google.protobuf.md", "index.md", "orders.v2.md"]);
  expect(readFileSync(join(out, "index.md"), "utf8")).toContain(
    "[orders.v2.Orders](orders.v2.md#Orders)",
  );
});

test.each([
  [["export", demo.address], 2, "--proto-out-dir"],
  [["docs", demo.address], 2, "--output"],
  [["docs", "-o", "out"], 2, "No address or schema"],
  [
    ["export", demo.address, "orders.v2.Ordrs", "--proto-out-dir", "out"],
    1,
    "Did you mean orders.v2.Order",
  ],
])("%j says what is wrong, and writes nothing", async (args, code, words) => {
  const cwd = tempFolder();
  expect(await runCli(args, { cwd })).toMatchObject({
    code,
    stderr: expect.stringContaining(words),
  });
  expect(readdirSync(cwd)).toEqual([]);
});
