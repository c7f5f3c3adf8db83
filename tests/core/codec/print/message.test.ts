import { describe, expect, it } from "vitest";
import { createPrinter } from "#main/core/codec/print/message.ts";
import { statusDetails } from "#main/core/codec/print/status.ts";
import { loadSchema } from "#main/core/schema/load.ts";
import { schemaOf } from "#support/schema.ts";
import { EVERYTHING, group, hex, join, len, varint } from "#support/wire.ts";

const schema = await schemaOf({
  "all.proto": EVERYTHING,
  "old.proto": `syntax = "proto2"; package old;
    message Base { optional group Part = 1 { optional int32 n = 2; } optional int32 size = 3 [default = 7];
      extensions 100 to 200; }
    extend Base { repeated string notes = 100; }`,
});
const all = await schema.message("lab.All");
const base = await schema.message("old.Base");
const print = (bytes, options = {}, type = all) =>
  createPrinter(type, schema, { indent: 0, unknownFields: true, ...options }).print(bytes);
const any = (name, content) => join(len(1, `type.googleapis.com/${name}`), len(2, content));

describe("a message", () => {
  it.each([
    ["every digit", varint(4, 9007199254740993n), '{"oneInt64":"9007199254740993"}'],
    ["a short float", hex("15 cdcccc3d"), '{"oneFloat":0.1}'],
    ["negative zero", hex("09 0000000000000080"), '{"oneDouble":-0}'],
    ["an enum value that the type lacks", varint(51, 9), '{"colour":9}'],
    ["unknown fields", join(varint(99, 1), len(98, "hi")), '{"98":"hi","99":1}'],
    ["a field of the wrong wire type", len(3, "text"), '{"3":"text"}'],
    ["bytes that are not UTF-8", len(14, hex("61ff62")), '{"oneString":"a\\udcffb"}'],
    ["no control character", len(14, "\x1b\x7f\x9b"), '{"oneString":"\\u001b\\u007f\\u009b"}'],
    [
      "a time out of range",
      len(59, varint(1, 2n ** 60n)),
      '{"at":{"seconds":"1152921504606846976"}}',
    ],
    ["a negative duration", len(60, varint(2, -5e8)), '{"took":"-0.500s"}'],
    [
      "an unknown field in a time",
      len(59, varint(1, 1), varint(3, 1)),
      '{"at":{"seconds":"1","3":1}}',
    ],
    ["a mask with no camel case", len(61, len(1, "aB")), '{"mask":{"paths":["aB"]}}'],
    ["a map entry with no key", len(57, len(2, "x")), '{"byId":{"0":"x"}}'],
    [
      "an Any whose bytes are not its type",
      len(63, any("lab.Leaf", hex("ff"))),
      '{"any":{"@type":"type.googleapis.com/lab.Leaf","@value":"/w=="}}',
    ],
  ])("shows %s", (_, bytes, expected) => expect(print(bytes)).toBe(expected));

  it("shows defaults on request, and leaves an unset optional out", () => {
    const json = JSON.parse(print(Buffer.alloc(0), { emitDefaults: true }));
    expect(json).toMatchObject({ oneBool: false, oneInt32: 0, colour: "COLOUR_NONE", leaves: [] });
    expect(Object.keys(json)).not.toContain("maybe");
    expect(print(varint(55, 0))).toBe('{"maybe":0}');
  });

  it("shows groups and extensions, and no default that was not sent", () => {
    const bytes = join(group(1, varint(2, 5)), len(100, "a"));
    expect(print(bytes, { emitDefaults: true }, base)).toBe('{"part":{"n":5},"[old.notes]":["a"]}');
    expect(print(bytes, { format: "text" }, base)).toBe('Part {n: 5} [old.notes]: "a"');
  });

  it("reports the unknown fields that it was told to leave out", () => {
    const seen = [];
    const options = { unknownFields: false, onOddity: (oddity) => seen.push(oddity) };
    expect(print(join(varint(3, 1), varint(99, 1)), options)).toBe('{"oneInt32":1}');
    expect(seen).toEqual([{ kind: "unknown-field", offset: 2, subject: "lab.All field 99" }]);
  });

  it("names the offset of a fault, and the limit on nesting", () => {
    expect(() => print(join(varint(3, 1), len(53, hex("7205 61"))))).toThrow(
      "at byte 5: field 14 needs 5 bytes and has 1",
    );
    const nest = (levels) => (levels === 1 ? varint(3, 1) : len(53, nest(levels - 1)));
    expect(print(nest(100))).toContain('"oneInt32":1');
    expect(() => print(nest(101))).toThrow("limit of 100 levels");
  });

  it("goes on one line when indentation would swamp it", () => {
    const nest = (levels) =>
      levels === 0 ? len(23, Buffer.alloc(250_000, 1)) : len(53, nest(levels - 1));
    const text = print(nest(90), { indent: 2 });
    expect(text === print(nest(90))).toBe(true);
    expect(text.length).toBeGreaterThan(500_000);
  });

  it("previews all of many records that merge into little", () => {
    const filler = Buffer.alloc(60_000, len(53));
    const bytes = join(filler, len(53, varint(3, 1)), filler);
    expect(createPrinter(all, schema, { indent: 0 }).print(bytes, 40)).toBe(
      '{"child":{"oneInt32":1}}',
    );
  });

  it("previews a long list whose last record changes an earlier field", () => {
    const items = Buffer.alloc(3 * 200_000, varint(23, 7));
    const bytes = join(varint(3, 1), items, varint(3, 2));
    const printer = createPrinter(all, schema, { indent: 0 });
    expect(printer.print(bytes, 32)).toBe('{"oneInt32":2,"manyInt32":[7,7,7…');
    expect(JSON.parse(printer.print(bytes)).manyInt32).toHaveLength(200_000);
  });
});

describe("a type that is not loaded", () => {
  const bytes = len(63, any("far.Note", len(1, "hi")));

  it("is fetched once, and then printing waits no more", async () => {
    const far = await schemaOf('syntax = "proto3"; package far; message Note { string text = 1; }');
    const asked = [];
    const types = {
      ...schema,
      registry: {
        getMessage: (name) => (asked.length > 0 ? far.registry.getMessage(name) : undefined),
      },
      fetchType: async (name) => asked.push(name) > 0,
    };
    const printer = createPrinter(all, types, { indent: 0 });
    const expected = '{"any":{"@type":"type.googleapis.com/far.Note","text":"hi"}}';
    expect(await printer.print(bytes)).toBe(expected);
    expect(printer.print(bytes)).toBe(expected);
    expect(asked).toEqual(["far.Note"]);
  });

  it("shows by field number when nobody has it", async () => {
    expect(await print(bytes)).toBe('{"any":{"@type":"type.googleapis.com/far.Note","1":"hi"}}');
  });
});

describe("a status's details", () => {
  const detailsOf = async (status) => {
    const trailers = [{ name: "grpc-status-details-bin", value: status.toString("base64") }];
    const details = await statusDetails(trailers, await loadSchema());
    return details.map(({ type, json }) => [type, JSON.parse(json)]);
  };

  it("come from the built-in types, and an unknown one by field number", async () => {
    const bad = any("google.rpc.BadRequest", len(1, len(1, "name"), len(2, "is empty")));
    expect(
      await detailsOf(join(varint(1, 3), len(3, bad), len(3, any("x.Y", varint(1, 5))))),
    ).toEqual([
      ["google.rpc.BadRequest", { fieldViolations: [{ field: "name", description: "is empty" }] }],
      ["x.Y", { 1: 5 }],
    ]);
  });

  it("are kept as bytes when they cannot be read", async () => {
    expect(await detailsOf(hex("ffff"))).toEqual([["grpc-status-details-bin", { bytes: "//8=" }]]);
  });
});
