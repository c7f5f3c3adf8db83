import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { encodeBody } from "#main/core/codec/body/encode.ts";
import { exampleBody } from "#main/core/codec/body/example.ts";
import { createPrinter } from "#main/core/codec/print/message.ts";
import { homePath } from "#main/core/home.ts";
import { commentOf } from "#main/core/schema/comments.ts";
import { loadSchema } from "#main/core/schema/load.ts";
import { printProto } from "#main/core/schema/print/proto.ts";
import { readOutline } from "#main/core/schema/protos/outline.ts";
import { protosetOf } from "#support/schema.ts";
import { tempFolder } from "#support/temp.ts";
import { hex, toHex } from "#support/wire.ts";

const P2 = `syntax = "proto2";`;
const P3 = `syntax = "proto3";`;
const LOST = `import "ext/clock.proto";`;
const open = (files, options = {}) => loadSchema({ protos: [tempFolder(files)] }, options);
const typeOf = async (schema, name) => (await schema.message(name)).fields[0].message?.typeName;
const messagesOf = (schema) => schema.notes().map(({ message }) => message);

const JOBS = {
  "job.proto": `${P3} package app; ${LOST}
    // A job.
    message Job {
      string name = 1; ext.Time at = 2; repeated ext.Day days = 3; map<string, .ext.Time> marks = 4;
      oneof when { ext
        .Time once = 5 [(ext.rule) = { a: [1, 2] }, deprecated = true]; int32 every = 6; }
      repeated ext.Day packed = 7 [packed = true];
    }
    service Jobs { rpc Put(Job) returns (Job); rpc Now(Job) returns (stream ext.Time); }`,
};

describe("a missing import", () => {
  async function send(body) {
    const schema = await open(JOBS);
    const onWarning = vi.fn();
    const [bytes] = await encodeBody(await schema.message("Job"), body, schema, { onWarning });
    return [toHex(bytes), onWarning.mock.calls.length];
  }

  test("is one note, which counts its uses and says how to supply it", async () => {
    expect((await open(JOBS)).notes()).toMatchObject([
      {
        level: "error",
        message: expect.stringMatching(/ext\/clock\.proto.*1 method cannot be called and 5 fields/),
        fix: "Add the folder that holds ext/ as an import path (-I).",
        effects: { length: 7 },
      },
    ]);
  });

  test("leaves the file as it was written", async () => {
    const schema = await open(JOBS);
    const text = printProto(await schema.find("job.proto"), schema);
    for (const part of [LOST, "ext.Time at = 2;", "ext.Time> marks", "[deprecated = true]"])
      expect(text).toContain(part);
    expect(text).not.toContain("Missing");
    expect(commentOf(await schema.message("Job"))).toBe("A job.");
  });

  test("costs the method that returns its type, and no other", async () => {
    const schema = await open(JOBS);
    const [{ methods }] = await schema.services();
    expect(methods.map(({ problem }) => problem?.fix)).toEqual([
      undefined,
      expect.stringContaining("-I"),
    ]);
    await expect(schema.method("Now")).rejects.toThrow("lacks its import ext/clock.proto");
  });

  test.each([
    [`{"name": "a"}`, "0a0161", 0],
    [`{"at": {"hex": "0801"}}`, "12020801", 1],
    [`{"at": ""}`, "1200", 1],
    [`{"days": [0, 2]}`, "18001802", 2],
    [`{"marks": {"k": "CAE="}}`, "22070a016b12020801", 1],
    [`{"packed": [1, 2]}`, "3a020102", 0],
  ])("%s is sent as %s, with %d warnings", async (body, ...sent) => {
    expect(await send(body)).toEqual(sent);
  });

  test.each([
    `{"at": "DONE"}`,
    `{"at": {"seconds": 1}}`,
    `{"at": {"text": "a"}}`,
    `{"at": "2026-01-01T00:00:00Z"}`,
    `{"marks": {"k": {}}}`,
    `{"packed": ["MONDAY"]}`,
  ])("%s is refused", (body) => expect(send(body)).rejects.toThrow("which is not loaded"));

  test("a reply keeps every value of such a field, and warns", async () => {
    const schema = await open(JOBS);
    const onOddity = vi.fn();
    const printer = createPrinter(await schema.message("Job"), schema, { onOddity });
    expect(JSON.parse(printer.printNow(hex("1200 1802")))).toEqual({ at: "", 3: 2 });
    expect(onOddity.mock.calls[0][0]).toMatchObject({
      kind: "missing-type",
      subject: "app.Job.at",
    });
  });

  test("an example leaves such fields out", async () => {
    const example = exampleBody(await (await open(JOBS)).message("Job"));
    expect(Object.keys(JSON.parse(example))).toEqual(["name", "every"]);
  });

  test("a protoset beside the files supplies the types", async () => {
    const clock = `${P3} package ext; message Time {} enum Day { MONDAY = 0; }`;
    const schema = await open(JOBS, { descriptors: [protosetOf({ "other.proto": clock })] });
    expect((await schema.method("Now")).output.typeName).toBe("ext.Time");
    expect((await schema.message("Job")).fields[2].enum.typeName).toBe("ext.Day");
    expect(schema.notes()).toMatchObject([{ level: "note" }]);
  });

  test.each([
    [
      "an enum's default",
      `${P2} ${LOST} message M { optional ext.Day a = 1 [default = FRIDAY]; }`,
      "default = FRIDAY",
    ],
    [
      "a group",
      `${P2} ${LOST} message M { optional group G = 1 { required ext.T t = 2; } }`,
      "required ext.T t",
    ],
    [
      "an extended type",
      `${P2} ${LOST} extend ext.T { optional ext.U u = 9; } message M { optional int32 a = 1; }`,
      "int32 a",
    ],
    [
      "an extension's type",
      `${P2} ${LOST} message M { extensions 9; extend M { optional ext.U u = 9; } }`,
      "ext.U u = 9",
    ],
    [
      "an option's type",
      `${P3} ${LOST} import "google/protobuf/descriptor.proto";
      extend google.protobuf.FieldOptions { ext.T o = 5000; ext.Day d = 5001; }
      message M { int32 a = 1 [(o) = { x: 1 }]; int32 b = 2 [(o).x = 1];
        int32 c = 3 [(d) = MONDAY, json_name = "C"]; }`,
      'c = 3 [json_name = "C"]',
    ],
    [
      "a feature",
      `edition = "2024"; ${LOST} option features.(ext.lang).x = 1; message M { ext.T a = 1; }`,
      "ext.T a",
    ],
    [
      "a public import",
      `${P3} import "public.proto"; message M { ext.T a = 1 [(ext.o) = 1]; }`,
      "ext.T a = 1;",
    ],
  ])("in %s, it costs nothing else", async (_, text, kept) => {
    const schema = await open({
      "m.proto": text,
      "public.proto": `${P3} import public "ext/clock.proto";`,
    });
    expect(printProto(await schema.message("M"), schema)).toContain(kept);
    expect(schema.notes().filter(({ level }) => level === "error")).toMatchObject([
      { message: expect.stringContaining("ext/clock.proto") },
    ]);
  });
});

describe("a tree that protoc takes", () => {
  const common = (name) => `${P3} package ${name}; message T {}`;
  test.each([
    ["both are imported", `import "common.proto"; import "cart/common.proto";`],
    ["only the far one is imported", `import "common.proto";`],
  ])("with two files of one name loads when %s", async (_, imports) => {
    const schema = await open({
      "common.proto": common("top"),
      "cart/common.proto": common("cart"),
      "cart/cart.proto": `${P3} ${imports} message M { top.T t = 1; }`,
    });
    expect([await typeOf(schema, "M"), schema.notes()]).toEqual(["top.T", []]);
  });

  test("loads when two copies of a file meet", async () => {
    const schema = await open({
      "common.proto": common("top"),
      "a.proto": `${P3} import "common.proto"; message A { top.T t = 1; }`,
      "cart/common.proto": common("top"),
      "cart/m.proto": `${P3} import "common.proto"; import "a.proto"; message M { A a = 1; top.T t = 2; }`,
    });
    const { fields } = await schema.message("M");
    expect(fields.map(({ message }) => message?.typeName)).toEqual(["A", "top.T"]);
    expect(schema.notes().filter(({ level }) => level === "error")).toEqual([]);
  });

  test("does not take any file of the same last name for a missing import", async () => {
    const schema = await open({
      "generated.proto": common("own"),
      "m.proto": `${P3} import "k8s.io/api/generated.proto"; message M { k8s.T t = 1; }`,
    });
    expect(messagesOf(schema)).toEqual([expect.stringContaining("k8s.io/api/generated.proto")]);
  });

  test.each([
    [
      "a built-in import in another case",
      `${P3} import "google/protobuf/Empty.proto"; message M { google.protobuf.Empty e = 1; }`,
      "differs in case",
    ],
    [
      "enum values that are nearly alike",
      `${P2} enum E { A1_1 = 0; A11 = 1; } message M { optional E e = 1; }`,
      "A1_1 and A11",
    ],
    [
      "an option that protoc has dropped",
      `${P3} option php_generic_services = true; message M { M m = 1; }`,
      "php_generic_services",
    ],
  ])("loads with a note for %s", async (_, text, words) => {
    const schema = await open({ "m.proto": text });
    expect((await schema.message("M")).fields[0].scalar).toBeUndefined();
    expect(schema.notes()).toMatchObject([
      { level: "note", message: expect.stringContaining(words) },
    ]);
  });

  test("loads with its own files in another case", async () => {
    const root = tempFolder({
      "lib/types.proto": common("lib"),
      "m.proto": `${P3} import "Lib/Types.proto"; message M { lib.T t = 1; }`,
    });
    expect(await typeOf(await loadSchema({ protos: [join(root, "m.proto")] }), "M")).toBe("lib.T");
  });
});

test("buf.yaml's includes choose the files, unless a folder outside them is opened", async () => {
  const paths = ["a", "a/old", "b", "c"];
  const root = tempFolder({
    "buf.yaml": `version: v2\nmodules:
      - { path: idl, includes: [idl/a], excludes: [idl/a/old] }
      - { path: idl, includes: [idl/b] }`,
    "idl/top.proto": `${P3} service Top {}`,
    ...Object.fromEntries(
      paths.map((path, n) => [`idl/${path}/s.proto`, `${P3} service S${n} {}`]),
    ),
  });
  const list = async (path) => (await loadSchema({ protos: [join(root, path)] })).serviceNames();
  expect([await list("."), await list("idl/c")]).toEqual([["S0", "S2"], ["S3"]]);
});

test("a method whose file did not load names the file and its fault", async () => {
  const schema = await open({
    ...JOBS,
    "bad.proto": `${P3}\nservice Bad { rpc Go(A) returns (A) }`,
  });
  for (const name of ["Bad/Go", "Go"])
    await expect(schema.method(name)).rejects.toThrow(
      /bad\.proto, which did not load.*:2:\d+: Expected/,
    );
});

test("a tree with problems is cached, and tells the same problems", async () => {
  const root = tempFolder({
    "a.proto": `${P3} import "b.proto"; ${LOST} message A { B b = 1; ext.T t = 2; }`,
    "b.proto": `${P3} message B {`,
    "c.proto": `${P3} import "c.proto";`,
  });
  await open(JOBS);
  const entries = () => readdirSync(homePath("cache/protos-2")).length;
  const before = entries();
  const first = await loadSchema({ protos: [root] });
  expect([entries(), first.notes().length]).toEqual([before + 1, 3]);
  expect((await loadSchema({ protos: [root] })).notes()).toEqual(first.notes());
});

test("the outline of any run of tokens ends, with its uses inside the text", () => {
  const words = `message enum service rpc returns stream option extend oneof map group repeated a .b c. 1 "s" = ; , { } [ ] ( ) < >`;
  const texts = fc.array(fc.constantFrom(...words.split(" ")), { size: "medium" });
  fc.assert(
    fc.property(texts, (tokens) => {
      const text = tokens.join(" ");
      return readOutline(text, "p").uses.every(
        ({ start, end }) => start <= end && end <= text.length,
      );
    }),
    { seed: 1, numRuns: 2000 },
  );
});
