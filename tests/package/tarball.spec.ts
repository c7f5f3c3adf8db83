import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "#support/launch.ts";
import { tempFolder } from "#support/temp.ts";
import { expect, test } from "#support/window.ts";
import { callInWindow } from "./window.ts";
import { run } from "./run.ts";

const PROGRAM = `import { connect, createWebHandler, StatusError, type Schema } from "wirecall";
const server = connect(process.argv[2] ?? "", { tls: { enabled: false } });
const schema: Schema = await server.schema();
const { text } = await server.call<{ text: string }>("Echo", { text: "typed" }).reply();
const ui = await createWebHandler(process.argv[2] ?? "", { basePath: "/ui" });
console.log(text, (await schema.list("Quotes")).length, ui.path.slice(0, 4), StatusError.name);
ui.close();
// @ts-expect-error A deadline is a number.
export const wrong = () => server.call("Echo", {}, { deadline: "1s" });
`;

test("the tarball installs outside the checkout, and its command, library and window work", async ({
  demo,
}) => {
  const folder = tempFolder({ "package.json": '{"type": "module"}', "main.ts": PROGRAM });
  const installed = join(folder, "node_modules");
  const wirecall = join(installed, ".bin/wirecall");

  await test.step("install", async () => {
    const packed = await run(
      ROOT,
      "npm",
      "pack",
      "--ignore-scripts",
      "--silent",
      "--pack-destination",
      folder,
    );
    await run(
      folder,
      "npm",
      "install",
      "--prefer-offline",
      "--no-audit",
      "--no-fund",
      `./${packed.trim()}`,
    );
    expect(readFileSync(join(installed, "wirecall/out/THIRD-PARTY-NOTICES.txt"), "utf8")).toMatch(
      /^@grpc\/grpc-js [^]*^monaco-editor /m,
    );
  });

  await test.step("every module of the bundle loads", async () => {
    const load = `for (const file of fs.readdirSync(".")) new vm.SourceTextModule(fs.readFileSync(file, "utf8"), { identifier: file })`;
    await run(
      join(installed, "wirecall/out/main/chunks"),
      "node",
      "--experimental-vm-modules",
      "-e",
      load,
    );
  });

  await test.step("the command calls by reflection and from a .proto file", async () => {
    for (const schema of [[], ["--proto", join(ROOT, "resources/demo/playground")]]) {
      const reply = await run(folder, wirecall, "call", demo, "Echo", "-d", '{"id": 1}', ...schema);
      expect(JSON.parse(reply)).toEqual({ id: "1" });
    }
  });

  await test.step("a strict TypeScript program compiles and runs", async () => {
    const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
    await run(
      folder,
      "node",
      tsc,
      "main.ts",
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2023",
      "--types",
      "node",
    );
    expect(await run(folder, "node", "main.js", demo)).toBe("typed 3 /ui/ StatusError\n");
  });

  expect(existsSync(join(installed, "electron/package.json"))).toBe(true);
  expect(existsSync(join(installed, "electron/dist")), "Electron was downloaded").toBe(false);

  await test.step("the command opens the window", () => callInWindow(wirecall, demo));
});
