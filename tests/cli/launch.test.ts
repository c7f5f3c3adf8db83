import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { packagePath } from "#main/core/resources.ts";
import { runCli } from "#support/cli.ts";
import { tempFolder } from "#support/temp.ts";

const VERSION = { code: 0, stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/), stderr: "" };
const CACHE = `${process.versions.v8}-none.bin`;
const versionIn = (home: string) => runCli(["--version"], { env: { WIRECALL_HOME: home } });

it("keeps a sound code cache, and replaces a damaged one", async () => {
  const home = tempFolder();
  await versionIn(home);
  const file = join(home, "cache/code", CACHE);
  const written = statSync(file).mtimeMs;
  expect(await versionIn(home)).toMatchObject(VERSION);
  expect(statSync(file).mtimeMs).toBe(written);

  for (const damaged of [readFileSync(file).fill(0xff, 200, 2000), Buffer.of(1)]) {
    writeFileSync(file, damaged);
    expect(await versionIn(home)).toMatchObject(VERSION);
    expect(readFileSync(file).equals(damaged)).toBe(false);
  }
});

it("drops a cache that is long out of use", async () => {
  const home = tempFolder({ "cache/code/old/a.bin": "", "cache/code/recent/a.bin": "" });
  utimesSync(join(home, "cache/code/old"), 0, 0);
  await versionIn(home);
  expect(readdirSync(join(home, "cache/code"))).toEqual([CACHE, "recent"]);
});

it("also starts as out/main/cli.js", () => {
  const printed = execFileSync(process.execPath, [packagePath("out/main/cli.js"), "--version"]);
  expect(printed.toString()).toEqual(VERSION.stdout);
});

it("starts where no cache can be written", async () => {
  expect(await versionIn(tempFolder({ cache: "a file" }))).toMatchObject(VERSION);
});
