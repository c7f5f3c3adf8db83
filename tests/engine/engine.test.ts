import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { homePath } from "#main/core/home.ts";
import { readPageFile } from "#main/engine/page-files.ts";
import { openEngine } from "#support/engine.ts";
import { tempFolder } from "#support/temp.ts";

test.each(["app.nothing", "nothing.start", "app.constructor", "app.preferences.x", "../core.x"])(
  "the operation %s is refused",
  async (name) => {
    await expect(openEngine().invoke(name, undefined)).rejects.toThrow("is not available here");
  },
);

test("an input of the wrong shape is refused, and names the field", async () => {
  const { invoke } = openEngine();
  await expect(invoke("app.changePreferences", { fontSize: 99 })).rejects.toThrow(/fontSize/);
});

test("settings that change at the same moment are all kept", async () => {
  const { api } = openEngine();
  await Promise.all([
    api.app.changePreferences({ theme: "dark" }),
    api.app.changePreferences({ fontSize: 15 }),
  ]);
  expect(await openEngine().api.app.preferences()).toMatchObject({ theme: "dark", fontSize: 15 });
});

test("settings from a newer release are refused by number, and not overwritten", async () => {
  writeFileSync(homePath("settings.json"), '{"version": 7}');
  const { api } = openEngine();
  await expect(api.app.changePreferences({ theme: "light" })).rejects.toThrow("has format 7");
  await expect(api.app.preferences()).rejects.toThrow("has format 7");
});

test("a path is told to be a workspace, .proto files or a protoset", async () => {
  const root = tempFolder({ "w/wirecall.yaml": "", "p/A.PROTO": "", "set.bin": "" });
  const paths = ["w", "w/wirecall.yaml", "p", "p/A.PROTO", "set.bin"].map((name) =>
    join(root, name),
  );
  const { api } = openEngine();
  const kinds = (await api.app.identify(paths)).map(({ kind }) => kind);
  expect(kinds).toEqual(["workspace", "workspace", "proto", "proto", "protoset"]);
  await expect(api.app.identify([join(root, "gone")])).rejects.toThrow("it does not exist");
});

test("only the page's own files are served", async () => {
  expect((await readPageFile("/index.html"))?.type).toContain("text/html");
  for (const path of ["/../main/cli.js", "/assets/../../main/cli.js", "/..\\main\\cli.js"]) {
    expect(await readPageFile(path)).toBeUndefined();
  }
});
