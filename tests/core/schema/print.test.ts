import { readFileSync } from "node:fs";
import { join } from "node:path";
import { toBinary } from "@bufbuild/protobuf";
import { FileDescriptorProtoSchema } from "@bufbuild/protobuf/wkt";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { exportProtos } from "#main/core/schema/export/files.ts";
import { loadSchema } from "#main/core/schema/load.ts";
import { highlightProto } from "#main/core/schema/print/highlight.ts";
import { printProto } from "#main/core/schema/print/proto.ts";
import { filesIn, protosetOf, schemaOf } from "#support/schema.ts";
import { tempFolder } from "#support/temp.ts";

const OPTIONS = `syntax = "proto2"; package opt; import "google/protobuf/descriptor.proto";
  import "google/protobuf/any.proto";
  message Rule { optional string text = 1; repeated double nums = 2; map<string, int32> by = 3;
    optional Rule inner = 4; optional bytes raw = 5; optional google.protobuf.Any any = 6;
    optional group Part = 7 { optional bool on = 1; } extensions 100 to 200; }
  extend Rule { optional uint64 big = 100; }
  extend google.protobuf.FileOptions { optional Rule file = 5001; }
  extend google.protobuf.MessageOptions { repeated Rule rules = 5001; }
  extend google.protobuf.FieldOptions { optional string note = 5001; repeated sint32 marks = 5002 [packed = true]; optional float f = 5003; }
  extend google.protobuf.OneofOptions { optional bool must = 5001; }
  extend google.protobuf.EnumValueOptions { optional string label = 5001; }
  extend google.protobuf.ExtensionRangeOptions { optional int32 owner = 5001; }`;

const HARD = {
  "opt.proto": OPTIONS,
  "pass.proto": `syntax = "proto3"; import public "opt.proto"; message Root {}`,
  "two.proto": String.raw`syntax = "proto2"; package a.b; import "pass.proto";
    option optimize_for = CODE_SIZE;
    option (opt.file) = { text: "é\"\n}" nums: [1e100, -inf, nan, -0.0] by { key: "k" value: 0 } inner { inner {} }
      raw: "\377\0" [opt.big]: 18446744073709551615 Part { on: false }
      any { [type.googleapis.com/opt.Rule] { text: "in" } } };
    message M {
      option (opt.rules) = { text: "1" }; option (opt.rules) = {};
      message Before {}
      map<int64, Before> by_id = 1;
      message Between {}
      repeated group Row = 2 [deprecated = true] { required int32 n = 1 [default = -5]; }
      extend M { optional group Ext = 100 { optional M m = 1; } }
      oneof pick { option (opt.must) = true; group One = 3 {} string s = 4 [default = "a\"\\\t\001é"]; group Two = 9 {} }
      optional bytes b = 5 [default = "\377\"'", json_name = "B b"];
      optional double d = 6 [default = -inf, (opt.marks) = -1, (opt.marks) = 2, (opt.f) = 0.1];
      optional E e = 7 [default = MINUS, (opt.note) = ""];
      optional string empty = 8 [default = ""];
      message After {}
      extensions 100 to 199 [(opt.owner) = 1]; extensions 1000 to max;
      reserved 20, 30 to 40; reserved "old", "older";
    }
    extend M { optional group Top = 101 {} repeated int32 more = 102; }
    message Last {}
    enum E { option allow_alias = true; ZERO = 0; NIL = 0 [(opt.label) = "x"]; MINUS = -1; reserved -9 to -5, 9 to max; reserved "GONE"; }`,
  "names.proto": `syntax = "proto3"; package a.opt.c; import "pass.proto"; import "two.proto";
    message Root { .Root outer = 1; message b { .a.b.M m = 1 [(.opt.note) = "x"]; } }
    message string { .a.opt.c.string self = 1; string plain = 2; optional int32 maybe = 3; oneof z { int32 y = 4; } }
    message Get { message Get { .a.opt.c.Get outer = 1; } Get inner = 1; }
    service S { rpc Get(.a.opt.c.Get) returns (stream Root) {} rpc Bare(stream Root) returns (Root); }`,
  "e23.proto": `edition = "2023"; package e; import "google/protobuf/cpp_features.proto";
    option features.field_presence = IMPLICIT;
    message M { message G {} G g = 1 [features.message_encoding = DELIMITED];
      int32 r = 2 [features.field_presence = LEGACY_REQUIRED];
      string s = 3 [features.(pb.cpp).string_type = VIEW, features.utf8_validation = NONE];
      map<string, string> m = 4 [features.utf8_validation = NONE]; reserved gone; }
    enum E { option features.enum_type = CLOSED; ONE = 1; }`,
  "e24.proto": `edition = "2024"; package f; import option "opt.proto";
    local message L { export enum E { E_ZERO = 0; } } export message X { int32 a = 1 [(opt.note) = "n"]; }`,
};

const encoded = (set) =>
  Object.fromEntries(
    filesIn(set).map((file) => [
      file.name,
      Buffer.from(toBinary(FileDescriptorProtoSchema, file)).toString("latin1"),
    ]),
  );

async function roundTrip(protos, flags) {
  const out = tempFolder();
  await exportProtos(await loadSchema({}, { descriptors: [protosetOf(protos, { flags })] }), out);
  const texts = Object.fromEntries(
    Object.keys(protos).map((name) => [name, readFileSync(join(out, name), "utf8")]),
  );
  expect(encoded(protosetOf(texts, { flags: [] }))).toEqual(
    encoded(protosetOf(protos, { flags: [] })),
  );
}

describe("an export compiles to the same descriptors", () => {
  test("from a set with source info", () => roundTrip(HARD, ["--include_source_info"]));
  test("from a set without", () => roundTrip(HARD, []));

  test("whatever a string holds", async () => {
    const literal = (text) =>
      `"${[...Buffer.from(text)].map((byte) => `\\x${byte.toString(16).padStart(2, "0")}`).join("")}"`;
    const fields = fc
      .sample(fc.string({ unit: "binary" }), 60)
      .concat(fc.sample(fc.string({ unit: "binary-ascii" }), 60), "a\u2028b")
      .map((text, index) => {
        const value = literal(text);
        return `optional string s${index} = ${2 * index + 1} [default = ${value}, (opt.note) = ${value}];
        optional bytes b${index} = ${2 * index + 2} [default = ${value}];`;
      });
    await roundTrip(
      {
        "opt.proto": OPTIONS,
        "s.proto": `syntax = "proto2"; import "opt.proto"; message M { ${fields.join("\n")} }`,
      },
      [],
    );
  });
});

const LAB = `// Licence.

syntax = "proto3";

// The lab.
package lab.v1;

import "google/protobuf/timestamp.proto";

// Answers.
service Lab {
  rpc Echo(Item) returns (Item);
  rpc Chat(stream Item) returns (stream Item);
}

message Item { // Of a shelf.
  // Unique.
  //
  //   Really.
  int64 id = 1;

  enum Kind {
    KIND_UNSPECIFIED = 0; // Not set.
  }

  // Apart.

  map<int64, Kind> by_id = 4 [deprecated = true];

  google.protobuf.Timestamp at = 3;

  oneof pick {
    string word = 7;
  }
}`;

describe("printing", async () => {
  const schema = await schemaOf({ "lab.proto": LAB });
  const print = async (name) => printProto(await schema.find(name), schema);

  test("a tidy file prints as it was written", async () => {
    expect(await print("lab.proto")).toBe(LAB);
  });

  test.each([
    ["lab.v1.Item.id", "// Unique.\n//\n//   Really.\nint64 id = 1;"],
    ["Item.Kind.KIND_UNSPECIFIED", "KIND_UNSPECIFIED = 0; // Not set."],
    ["Item.KIND_UNSPECIFIED", "KIND_UNSPECIFIED = 0; // Not set."],
    [".lab.v1.Lab/Echo", "rpc Echo(Item) returns (Item);"],
    ["pick", "oneof pick {\n  string word = 7;\n}"],
    ["lab.proto:4.0.2.2", "google.protobuf.Timestamp at = 3;"],
    ["lab.proto:30", "google.protobuf.Timestamp at = 3;"],
  ])("%s is found and printed", async (name, text) => {
    expect(await print(name)).toBe(text);
  });

  test("highlighting tells the kinds apart and loses no text", () => {
    const marked = highlightProto('repeated a.B option = 1 [x = "//"]; // c').filter(
      ({ kind }) => kind !== "plain",
    );
    expect(marked.map(({ kind, text }) => `${kind} ${text}`)).toEqual([
      "keyword repeated",
      "type a.B",
      "number 1",
      'string "//"',
      "comment // c",
    ]);
    fc.assert(
      fc.property(
        fc.string(),
        (text) =>
          highlightProto(text)
            .map((each) => each.text)
            .join("") === text,
      ),
    );
  });
});
