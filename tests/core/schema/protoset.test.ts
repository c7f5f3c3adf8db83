import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { fromBinary, toJsonString } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { WirecallError } from "#main/core/errors.ts";
import { changePreferences, DEFAULT_PREFERENCES } from "#main/core/preferences.ts";
import { packagePath } from "#main/core/resources.ts";
import { symbolPage } from "#main/core/schema/browse/page.ts";
import { usedBy } from "#main/core/schema/browse/used-by.ts";
import { fingerprintOf } from "#main/core/schema/changes.ts";
import { loadSchema } from "#main/core/schema/load.ts";
import { printProto } from "#main/core/schema/print/proto.ts";
import { filesIn, protosetOf, setOf } from "#support/schema.ts";
import { tempFolder } from "#support/temp.ts";

const PROTOS = {
  "types.proto": `syntax = "proto3"; package shop; import "google/protobuf/descriptor.proto";
    extend google.protobuf.MethodOptions { string owner = 50001; }
    message Item { int64 id = 1; map<string, Kind> kinds = 2; oneof o { bool b = 3; } } enum Kind { A = 0; }`,
  "svc.proto": `syntax = "proto3"; package shop; import "types.proto"; message Box { Item item = 1; }
    service Shop { rpc Get(Item) returns (Item) { option (owner) = "us"; } rpc Pack(Box) returns (Box); }`,
};
const SET = protosetOf(PROTOS);
const JSON_SET = toJsonString(FileDescriptorSetSchema, fromBinary(FileDescriptorSetSchema, SET));
const only = (name) => setOf(filesIn(SET).filter((file) => file.name === name));

function load(...sets) {
  const folder = tempFolder(Object.fromEntries(sets.entries()));
  return loadSchema({ protosets: sets.map((_, index) => join(folder, `${index}`)) });
}

test.each([
  ["binary", [SET]],
  ["gzipped", [gzipSync(SET)]],
  ["JSON", [JSON_SET]],
  ["JSON in UTF-16", [Buffer.from(`\ufeff${JSON_SET}`, "utf16le")]],
  ["gzipped JSON", [gzipSync(JSON_SET)]],
  ["in reverse order", [setOf(filesIn(SET).reverse())]],
  ["in two parts", [only("svc.proto"), only("types.proto")]],
  ["twice", [SET, SET]],
])("a set loads %s", async (_, sets) => {
  const schema = await load(...sets);
  expect((await schema.method("Pack")).input.fields[0].message.fields[0].name).toBe("id");
  expect(schema.notes()).toEqual([]);
});

test.each(["image.binpb", "image.binpb.gz", "image.json"])(
  "buf's %s loads, with its options",
  async (name) => {
    const cwd = tempFolder(PROTOS);
    const buf = packagePath("node_modules/@bufbuild/buf/bin/buf");
    execFileSync(process.execPath, [buf, "build", "-o", name], {
      cwd,
      env: { ...process.env, BUF_CACHE_DIR: tempFolder() },
    });
    const schema = await load(readFileSync(join(cwd, name)));
    expect(printProto(await schema.method("Get"), schema)).toContain('option (owner) = "us";');
  },
);

test("a set without its imports loads what it can, and names what is missing", async () => {
  const schema = await load(only("svc.proto"));
  expect(schema.notes()).toMatchObject([
    {
      message: expect.stringMatching(/types\.proto.*shop\.Item/),
      fix: expect.stringContaining("--include_imports"),
    },
  ]);
  expect((await schema.method("Pack")).input.fields[0].name).toBe("item");
  await expect(schema.method("Get")).rejects.toThrow("cannot be called without shop.Item");
});

test.each([
  ["a truncated set", SET.subarray(0, -9), "is truncated: it ends at byte"],
  ["a set cut in its first file", SET.subarray(0, 80), "is truncated"],
  ["a truncated gzip file", gzipSync(SET).subarray(0, 99), "truncated gzip"],
  ["truncated JSON", JSON_SET.slice(0, 500), "not valid JSON"],
  ["an empty file", "", "is empty"],
  ["an image", Buffer.from("89504e470d0a1a0a0000000d49484452", "hex"), "is not a protoset"],
  ["a text", "\nDear all,\nthis is no protoset.\n", "is not a protoset"],
  ["other JSON", '{"name": "package"}', "is not a protoset"],
  [".proto source", PROTOS["svc.proto"], "is .proto source"],
])("%s is a clear error", async (_, bytes, message) => {
  await expect(load(bytes)).rejects.toThrow(message);
});

test("the size limit holds after unzipping too, and a setting moves it", async () => {
  await changePreferences({ maxDescriptorSetMiB: 1 });
  onTestFinished(() => changePreferences(DEFAULT_PREFERENCES));
  const big = Buffer.alloc(2 << 20);
  await expect(load(big)).rejects.toThrow("limit of 1 MiB");
  await expect(load(gzipSync(big))).rejects.toThrow("limit of 1 MiB");
});

test("a damaged set never gives anything but a result or a worded error", async () => {
  const sound = protosetOf(PROTOS, { flags: ["--include_source_info"] });
  const edits = fc.array(fc.tuple(fc.nat(sound.length - 1), fc.nat(255)), {
    minLength: 1,
    maxLength: 3,
  });
  const worded = (error) => {
    if (!(error instanceof WirecallError)) throw error;
  };
  await fc.assert(
    fc.asyncProperty(edits, async (changes) => {
      const bytes = Buffer.from(sound);
      for (const [at, value] of changes) bytes[at] = value;
      const schema = await loadSchema({}, { descriptors: [bytes] }).catch(worded);
      if (!schema) return;
      await schema.services();
      for (const name of ["svc.proto", "types.proto", "shop", "shop.Item", "shop.Shop"]) {
        await symbolPage(schema, name).catch(worded);
      }
      await usedBy(schema, "shop.Item");
      await fingerprintOf(schema);
      expect(schema.notes().every(({ message }) => message !== "")).toBe(true);
    }),
    { numRuns: 300 },
  );
});
