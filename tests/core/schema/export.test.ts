import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { packagePath } from "#main/core/resources.ts";
import { cell, paragraphs } from "#main/core/schema/docs/markdown.ts";
import { writeDocs } from "#main/core/schema/docs/write.ts";
import { exportProtos, exportProtoset } from "#main/core/schema/export/files.ts";
import { safeName } from "#main/core/schema/export/output.ts";
import { loadSchema } from "#main/core/schema/load.ts";
import { descriptorsOf, schemaOf, setOf } from "#support/schema.ts";
import { tempFolder } from "#support/temp.ts";

const PROTOS = {
  "lib/types.proto": `syntax = "proto3"; package lib; message Item {}`,
  "svc.proto": `syntax = "proto3"; package shop; import "lib/types.proto"; service S { rpc Go(lib.Item) returns (lib.Item); }`,
};
const written = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll("\\", "/"))
    .sort();

describe("exporting", () => {
  test.each([
    ["../../up.proto", "up.proto"],
    ["/root.proto", "root.proto"],
    ["C:\\a\\..\\b.proto", "C_/a/b.proto"],
    [".git/hooks/pre-commit", "_git/hooks/pre-commit.proto"],
    ["nul.proto", "_nul.proto"],
    ["SVC.proto", "SVC_2.proto"],
  ])(
    "a file named %s lands inside the folder as %s, and is still imported",
    async (name, expected) => {
      const [types, svc] = descriptorsOf(PROTOS);
      types.name = svc.dependency[0] = name;
      const parent = tempFolder();
      await exportProtos(
        await loadSchema({}, { descriptors: [setOf([svc, types])] }),
        join(parent, "a/b/out"),
      );
      expect(written(parent)).toEqual([`a/b/out/${expected}`, "a/b/out/svc.proto"].sort());
      const again = await loadSchema({ protos: [parent] });
      expect([(await again.method("Go")).input.typeName, again.notes()]).toEqual(["lib.Item", []]);
    },
  );

  test("no name at all leads out of the folder", () => {
    const part = fc.oneof(fc.constantFrom("..", ".", "/", "\\", "C:", " ", "\0"), fc.string());
    fc.assert(
      fc.property(fc.array(part), (parts) => {
        expect(relative("out", resolve("out", safeName(parts.join(""))))).toMatch(/^[^.]/);
      }),
    );
  });

  test("a link in the folder is not followed", async () => {
    const [out, elsewhere] = [tempFolder(), tempFolder()];
    symlinkSync(elsewhere, join(out, "lib"), "junction");
    await expect(exportProtos(await schemaOf(PROTOS), out)).rejects.toThrow("it is a link");
    expect([readdirSync(out), readdirSync(elsewhere)]).toEqual([["lib"], []]);
  });

  test("the schema's own files are never written over", async () => {
    const root = tempFolder(PROTOS);
    const schema = await loadSchema({ protos: [root] });
    await expect(exportProtos(schema, root)).rejects.toThrow("would overwrite");
    await expect(exportProtoset(schema, join(root, "svc.proto"))).rejects.toThrow(
      "would overwrite",
    );
    expect(readFileSync(join(root, "svc.proto"), "utf8")).toBe(PROTOS["svc.proto"]);
  });

  test("a package selects its files", async () => {
    const out = tempFolder();
    expect(await exportProtos(await schemaOf(PROTOS), out, ["lib"])).toBe(1);
    expect(written(out)).toEqual(["lib/types.proto"]);
  });
});

describe("docs", () => {
  test("every link leads to a section that exists", async () => {
    const out = tempFolder();
    await writeDocs(await loadSchema({ protos: [packagePath("resources/demo")] }), out);
    const pages = Object.fromEntries(
      written(out).map((name) => [name, readFileSync(join(out, name), "utf8")]),
    );
    expect(Object.keys(pages)).toEqual([
      "google.protobuf.md",
      "index.md",
      "market.v1.md",
      "orders.v2.md",
      "playground.v1.md",
    ]);
    const links = Object.entries(pages).flatMap(([name, text]) =>
      [...text.matchAll(/(?<!\\)\]\(([^)#]*)#?([^)]*)\)/g)].map(([, page, anchor]) => [
        page || name,
        anchor,
      ]),
    );
    expect(links.length).toBeGreaterThan(50);
    expect(
      links.filter(([page, anchor]) => !pages[page]?.includes(anchor && `<a id="${anchor}">`)),
    ).toEqual([]);
    expect(pages["orders.v2.md"]).toContain(
      "| `rush` | 9 | bool | **Deprecated.** No longer read: set `priority` instead. |",
    );
    expect(pages["orders.v2.md"]).toContain("stream [OrderEvent](orders.v2.md#OrderEvent)");
  });

  test("a package called index, and none at all, get pages of their own", async () => {
    const out = tempFolder();
    await writeDocs(
      await schemaOf({ "a.proto": "package index; message A {}", "b.proto": "message B {}" }),
      out,
    );
    expect(written(out)).toEqual(["index.md", "index_2.md", "no-package.md"]);
  });

  test("a comment stays text", () => {
    expect(cell("<script>a|b</script>\n[x](y) `<b>` snake_case\n\n# h")).toBe(
      "\\<script\\>a\\|b\\</script\\> \\[x\\](y) `<b>` snake_case<br><br>\\# h",
    );
    expect(paragraphs("```\n* one\n===\n\n    <i> ``` </i>")).toBe(
      "\\`\\`\\`\n- one\n\\===\n\n````\n    <i> ``` </i>\n````",
    );
  });
});
