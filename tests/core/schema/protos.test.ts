import { mkdirSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { homePath } from "#main/core/home.ts";
import { watchSchema } from "#main/core/schema/changes.ts";
import { commentOf } from "#main/core/schema/comments.ts";
import { loadSchema } from "#main/core/schema/load.ts";
import { printProto } from "#main/core/schema/print/proto.ts";
import { tempFolder } from "#support/temp.ts";

const proto = (body, ...imports) =>
  `syntax = "proto3";\npackage shop.v1;\n${imports.map((name) => `import "${name}";\n`).join("")}${body}\n`;
const TYPES = proto("message Item { int64 id = 1; }");
const service = (...imports) => proto("service Shop { rpc Get(Item) returns (Item); }", ...imports);

async function open(files, entries = ["."], importPaths = []) {
  const root = tempFolder(files);
  const inRoot = (paths) => paths.map((path) => join(root, path));
  const schema = await loadSchema({ protos: inRoot(entries), importPaths: inRoot(importPaths) });
  const roots = schema.source.importRoots.map(
    ({ path, origin }) => `${origin} ${path.slice(root.length + 1)}`,
  );
  return { root, schema, roots, notes: schema.notes() };
}

afterEach(() => vi.unstubAllEnvs());

describe("import roots", () => {
  test.each([
    [
      "above the file",
      "api/shop/v1/svc.proto",
      "api/shop/v1/types.proto",
      "shop/v1/types.proto",
      ["found api"],
    ],
    ["beside the file", "api/svc.proto", "api/types.proto", "types.proto", ["found api"]],
    [
      "in third_party",
      "api/svc.proto",
      "third_party/lib/types.proto",
      "lib/types.proto",
      ["found third_party"],
    ],
    [
      "elsewhere in the repository",
      "a/svc.proto",
      "b/c/lib/types.proto",
      "lib/types.proto",
      ["found b/c"],
    ],
    [
      "by a Go module path",
      "api/svc.proto",
      "lib/types.proto",
      "example.com/team/repo/lib/types.proto",
      [],
    ],
    ["by a relative path", "api/svc.proto", "lib/types.proto", "../lib/types.proto", []],
    ["in a flattened folder", "api/svc.proto", "api/types.proto", "shop/v1/types.proto", []],
  ])("an import is found %s", async (_, entry, types, name, expected) => {
    const files = { ".git/HEAD": "", [entry]: service(name), [types]: TYPES };
    const { schema, roots, notes } = await open(files, [entry]);
    expect((await schema.method("Get")).input.typeName).toBe("shop.v1.Item");
    expect({ roots, notes }).toEqual({ roots: expected, notes: [] });
  });

  test("a given import path wins, and finds the file that is named", async () => {
    const root = tempFolder({
      "api/svc.proto": service("types.proto"),
      "api/types.proto": TYPES,
      "mine/types.proto": proto("message Item { string mine = 1; }"),
    });
    const schema = await loadSchema({
      protos: ["svc.proto"],
      importPaths: [join(root, "mine"), join(root, "api")],
    });
    expect((await schema.message("Item")).fields[0].name).toBe("mine");
  });

  test("a file imported under two names is compiled once", async () => {
    const { notes, schema } = await open({
      "v1/types.proto": TYPES,
      "v1/other.proto": proto("message Other { Item item = 1; }", "types.proto"),
      "svc.proto": service("v1/types.proto", "v1/other.proto"),
    });
    expect([notes, schema.source.fileCount]).toEqual([[], 3]);
  });

  test("one file of a tree brings its imports alone", async () => {
    const files = { "svc.proto": service("types.proto"), "types.proto": TYPES, "bad.proto": "?" };
    const { schema, notes } = await open(files, ["svc.proto"]);
    expect([schema.source.fileCount, notes]).toEqual([2, []]);
  });

  test("buf.yaml gives modules and excludes, and its dependencies come from buf's cache", async () => {
    const commit = "0123456789abcdef0123456789abcdef";
    vi.stubEnv(
      "BUF_CACHE_DIR",
      tempFolder({ [`v3/modules/b5/buf.build/acme/lib/${commit}/files/lib/types.proto`]: TYPES }),
    );
    const { schema, notes } = await open({
      "buf.yaml":
        "version: v2\nmodules:\n  - path: idl\n    excludes: [idl/old]\ndeps: [buf.build/acme/lib]\n",
      "buf.lock": `version: v2\ndeps:\n  - name: buf.build/acme/lib\n    commit: ${commit}\n`,
      "idl/x/svc.proto": service("lib/types.proto", "x/empty.proto"),
      "idl/x/empty.proto": proto(""),
      "idl/old/bad.proto": "?",
    });
    expect(notes).toEqual([]);
    expect(schema.source.importRoots.map(({ origin }) => origin).sort()).toEqual([
      "buf",
      "buf-cache",
    ]);
    expect((await schema.method("Get")).parent.file.proto.name).toBe("x/svc.proto");
  });

  test("a dependency that buf has not fetched is named", async () => {
    vi.stubEnv("BUF_CACHE_DIR", tempFolder());
    const files = {
      "buf.yaml": "version: v1\ndeps: [buf.build/acme/lib]\n",
      "svc.proto": service("lib/types.proto"),
    };
    expect((await open(files)).notes).toMatchObject([
      {
        message: expect.stringContaining("lib/types.proto"),
        fix: expect.stringContaining("buf.build/acme/lib"),
        place: { line: 3 },
      },
    ]);
  });

  test("a link that leads back up is not followed for ever", async () => {
    const root = tempFolder({ "a/types.proto": TYPES });
    symlinkSync(root, join(root, "a/loop"), "junction");
    expect((await loadSchema({ protos: [root] })).source.fileCount).toBe(1);
  });
});

describe("built-in imports", () => {
  test("google/api, google/rpc, google/type and buf/validate need no files", async () => {
    const { schema, notes } = await open({
      "s.proto": proto(
        `message M { google.type.Money cost = 1 [(buf.validate.field).required = true]; }
        service S { rpc Go(M) returns (google.rpc.Status) { option (google.api.http).get = "/go"; } }`,
        ...[
          "google/api/annotations",
          "google/rpc/status",
          "google/type/money",
          "buf/validate/validate",
        ].map((name) => `${name}.proto`),
      ),
    });
    expect(notes).toEqual([]);
    expect(printProto(await schema.method("Go"), schema)).toContain(
      '(google.api.http) = { get: "/go" }',
    );
  });

  test("a local copy wins", async () => {
    const { schema } = await open(
      {
        "s.proto": proto("message M { google.type.Money cost = 1; }", "google/type/money.proto"),
        "google/type/money.proto": `syntax = "proto3"; package google.type; message Money { string mine = 1; }`,
      },
      ["s.proto"],
    );
    expect((await schema.message("M")).fields[0].message.fields.map(({ name }) => name)).toEqual([
      "mine",
    ]);
  });

  test("a missing import that only supplies options gets a note, and the other options stay", async () => {
    const { schema, notes } = await open({
      "s.proto": proto(
        `option (grpc.gateway.protoc_gen_openapiv2.options.openapiv2_swagger) = { info: { title: "a ; ] }" } };
        message M {
          option (validate.disabled) = true;
          string a = 1 [(validate.rules).string = { in: ["x", "y"] }, deprecated = true];
          string b = 2 [json_name = "B", (validate.rules).string.min_len = 1, (validate.rules).string.max_len = 2];
          string c = 3 [(validate.rules).string.email = true];
        }`,
        "validate/validate.proto",
        "protoc-gen-openapiv2/options/annotations.proto",
      ),
    });
    expect(notes).toMatchObject([
      { level: "note", message: expect.stringContaining("validate/validate.proto") },
      { level: "note", message: expect.stringContaining("protoc-gen-openapiv2/") },
    ]);
    const [a, b, c] = (await schema.message("M")).fields;
    expect([a.deprecated, b.jsonName, c.name]).toEqual([true, "B", "c"]);
  });
});

describe("bad files", () => {
  test("what many files lack is said once, and so is a bad import", async () => {
    const user = (n, name) => [
      `${n}.proto`,
      proto(`message M${n} { int32 a = 1 [(lost.rule) = 1]; }`, name),
    ];
    const files = Array.from({ length: 40 }, (_, n) =>
      user(n, n < 30 ? "lost.proto" : "bad.proto"),
    );
    const { schema, notes } = await open({ ...Object.fromEntries(files), "bad.proto": "?" });
    expect(schema.source.fileCount).toBe(40);
    expect(notes.filter(({ level }) => level === "error")).toMatchObject([
      { message: expect.stringMatching(/bad\.proto did not load.*10 files/) },
    ]);
    expect(notes.filter(({ level }) => level === "note")).toMatchObject([
      { message: expect.stringMatching(/lost\.proto.*30 files/) },
    ]);
  });

  test("each is skipped with its file, line and cause, and the others load", async () => {
    const { schema, notes, root } = await open({
      "a.proto": proto("message A {\n  int32 x = ;\n}"),
      "b.proto": proto("message B { A a = 1; }", "a.proto"),
      "c.proto": proto("message C { Nope n = 1; }"),
      "svc.proto": service("types.proto"),
      "types.proto": TYPES,
      "z.proto": Buffer.from([0x0a, 0, 1, 2, 3]),
    });
    expect(await schema.serviceNames()).toEqual(["shop.v1.Shop"]);
    const lines = notes.map(
      ({ place, message }) => `${place.file.slice(root.length + 1)}:${place.line} ${message}`,
    );
    expect(lines.sort()).toEqual([
      "a.proto:4 Expected field number. a.proto did not load, and is needed by b.proto. Without A, 1 field is shown as bytes or numbers.",
      "c.proto:3 c.proto uses a type that nothing declares. Without Nope, 1 field is shown as bytes or numbers.",
      "z.proto:undefined It is a binary file, not .proto source.",
    ]);
  });

  test("proto2 and editions 2023 and 2024 load, and an unknown edition is reported alone", async () => {
    const edition = (year) => `edition = "${year}"; message M${year} { int32 a = 1; }`;
    const { schema, notes } = await open({
      "2.proto": `syntax = "proto2"; message M2 { required int32 a = 1; }`,
      "2023.proto": edition(2023),
      "2024.proto": edition(2024),
      "2099.proto": edition(2099),
    });
    for (const name of ["M2", "M2023", "M2024"])
      expect((await schema.message(name)).fields).toHaveLength(1);
    expect(notes).toMatchObject([{ message: expect.stringContaining("2099"), place: { line: 1 } }]);
  });

  test("two files that declare one name both load", async () => {
    const { schema, notes } = await open({
      "one/types.proto": TYPES,
      "two/svc.proto": proto(
        "message Item { string two = 1; } service Shop { rpc Get(Item) returns (Item); }",
      ),
    });
    expect((await schema.method("Get")).input.fields[0].name).toBe("two");
    expect(notes).toMatchObject([
      { level: "note", message: expect.stringContaining("shop.v1.Item") },
    ]);
  });

  test.each([
    [
      "an import cycle",
      { "a.proto": proto("", "b.proto"), "b.proto": proto("", "a.proto") },
      ["a.proto"],
      /cycle: \w\.proto -> \w\.proto -> /,
    ],
    ["a file that imports itself", { "a.proto": proto("", "a.proto") }, ["a.proto"], /cycle/],
    ["a folder with no .proto files", { "a.txt": "" }, ["."], /no \.proto files/],
    ["a path that does not exist", {}, ["no.proto"], /does not exist/],
  ])("%s is a clear error", async (_, files, entries, message) => {
    await expect(open(files, entries)).rejects.toThrow(message);
  });
});

describe("files as people save them", () => {
  const text = proto("// Café\nmessage Item { int64 id = 1; }");
  test.each([
    ["a byte-order mark", Buffer.from(`\ufeff${text}`)],
    ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["big-endian UTF-16", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["a stray Latin-1 byte", Buffer.concat([Buffer.from(text), Buffer.from("// \xe9", "latin1")])],
    ["padding with zero bytes", Buffer.from(`${text}\0\0\0`)],
    ["Latin-1", Buffer.from(text, "latin1")],
    [
      "no-break spaces from a web page",
      Buffer.from(text.replace("{ int64 ", "{\u00a0int64\u00a0")),
    ],
  ])("%s, under a path with spaces and accents, reads like the clean file", async (_, bytes) => {
    const { schema } = await open({ "mes schémas/-é t.proto": bytes });
    const item = await schema.message("Item");
    expect([commentOf(item), item.fields[0].name]).toEqual(["Café", "id"]);
  });
});

describe("caching and changes", () => {
  test("equal content is compiled once, and nothing is written beside the files", async () => {
    const entries = () => readdirSync(homePath("cache/protos-2")).length;
    const files = { "cached.proto": proto("message Cached {}") };
    const { root } = await open(files);
    const before = entries();
    await open(files);
    expect(entries()).toBe(before);
    writeFileSync(join(root, "cached.proto"), proto("message Edited {}"));
    expect((await (await loadSchema({ protos: [root] })).message("Edited")).name).toBe("Edited");
    expect([entries(), readdirSync(root)]).toEqual([before + 1, ["cached.proto"]]);
  });

  test("a folder's load shows progress, and can be cancelled", async () => {
    const files = Object.fromEntries(
      Array.from({ length: 70 }, (_, n) => [`${n}.proto`, proto(`message M${n} {}`)]),
    );
    const cancel = new AbortController();
    const steps = [];
    const onProgress = ({ label, done, total }) => {
      steps.push(`${label} ${done}/${total}`);
      if (label === "Compiling") cancel.abort();
    };
    const load = loadSchema({ protos: [tempFolder(files)] }, { signal: cancel.signal, onProgress });
    await expect(load).rejects.toMatchObject({ code: "cancelled" });
    expect(steps).toEqual(["Reading 0/70", "Reading 64/70", "Compiling 0/70"]);
  });

  test.each([
    ["an edit", (root) => writeFileSync(join(root, "lib/types.proto"), "")],
    [
      "a save by renaming",
      (root) => renameSync(join(root, "lib/draft"), join(root, "lib/types.proto")),
    ],
    ["a new folder", (root) => mkdirSync(join(root, "more"))],
    ["a removed folder", (root) => rmSync(join(root, "lib"), { recursive: true })],
  ])("%s is noticed", async (_, change) => {
    const { root, schema } = await open({
      "svc.proto": service("lib/types.proto"),
      "lib/types.proto": TYPES,
      "lib/draft": "",
    });
    const stop = new AbortController();
    onTestFinished(() => stop.abort());
    const onChange = vi.fn();
    watchSchema(schema, onChange, stop.signal);
    change(root);
    await vi.waitFor(() => expect(onChange).toHaveBeenCalled(), 5000);
  });
});
