import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { listPackage } from "@electron/asar";
import { FuseV1Options, getCurrentFuseWire } from "@electron/fuses";
import { ROOT } from "#support/launch.ts";
import { electronPath, missing } from "#support/system.ts";
import { tempFolder } from "#support/temp.ts";
import { expect, test } from "#support/window.ts";
import { run } from "./run.ts";
import { callInWindow, DEBUG_FLAGS } from "./window.ts";

test("the unpacked Linux app is hardened, compiles a .proto and makes a call", async ({ demo }) => {
  test.skip(
    process.platform !== "linux" || missing("electron", "display"),
    "needs Linux, Electron and a display",
  );
  // Away from dist/, since the runtime may be the old one that is for tests only.
  const output = tempFolder();
  const settings = [
    `-c.electronDist=${dirname(electronPath())}`,
    `-c.directories.output=${output}`,
  ];
  await run(ROOT, join(ROOT, "node_modules/.bin/electron-builder"), "--linux", "dir", ...settings);
  const app = join(
    output,
    readdirSync(output).find((name) => name.endsWith("unpacked"))!,
  );
  const program = join(app, "wirecall-desktop");

  const unpacked = readdirSync(join(app, "resources/app.asar.unpacked"), { recursive: true }).join(
    "\n",
  );
  expect(unpacked).toMatch(/keyring.*\.node$/m);
  expect(unpacked).toMatch(/protoc-linux/);
  expect(unpacked).not.toMatch(/protoc-(osx|win)/);
  const packed = listPackage(join(app, "resources/app.asar"), { isPack: false });
  expect(packed.filter((path) => /^\/[^/]+$/.test(path)).sort()).toEqual([
    "/LICENSE",
    "/node_modules",
    "/out",
    "/package.json",
    "/resources",
  ]);
  expect(packed).toContain("/resources/icons/window.png");
  expect(packed).not.toContain("/node_modules/electron");

  const wire = await getCurrentFuseWire(program);
  const isOn = (fuse: keyof typeof FuseV1Options) =>
    String.fromCharCode(wire[FuseV1Options[fuse]]) === "1";
  expect(
    ["RunAsNode", "EnableNodeCliInspectArguments", "GrantFileProtocolExtraPrivileges"].filter(isOn),
  ).toEqual([]);
  expect(isOn("OnlyLoadAppFromAsar") && isOn("EnableEmbeddedAsarIntegrityValidation")).toBe(true);

  await callInWindow(program, demo, DEBUG_FLAGS);
});
