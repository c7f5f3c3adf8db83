import { join as joinPath } from "node:path";
import { describe, expect, it } from "vitest";
import { encodeBody } from "#main/core/codec/body/encode.ts";
import { createPrinter } from "#main/core/codec/print/message.ts";
import { warnOfOddities } from "#main/core/codec/print/oddities.ts";
import { describeDetail } from "#main/core/codec/print/status.ts";
import { loadSchema } from "#main/core/schema/load.ts";
import { schemaOf } from "#support/schema.ts";
import { tempFolder } from "#support/temp.ts";
import { EVERYTHING, group, hex, join, len, toHex, varint } from "#support/wire.ts";

const schema = await schemaOf({
  "all.proto": EVERYTHING,
  "set.proto": `syntax = "proto2"; package old;
    message Set { option message_set_wire_format = true; extensions 4 to max; }
    message Item { extend Set { optional Item item = 1000; } optional string name = 1; }`,
});

async function shown(name: string, bytes, options = {}) {
  const warnings = [];
  const onOddity = warnOfOddities((text) => warnings.push(text));
  const printer = createPrinter(await schema.message(name), schema, {
    indent: 0,
    onOddity,
    ...options,
  });
  return { text: await printer.print(bytes), warnings };
}

const inStruct = (value) => len(62, len(1, len(1, "n"), len(2, value)));

describe("what a print does not show as it came", () => {
  it.each([
    ["lab.Leaf", hex("0a0268690805"), '{"name":"hi","1":5}', /Leaf.name .* shown by field number/],
    ["lab.Leaf", hex("08050a026869"), '{"name":"hi","1":5}', /shown by field number/],
    ["lab.Leaf", varint(9, 1), "{}", /lab.Leaf field 9 .* left out/],
    ["lab.All", inStruct(hex("11000000000000f87f")), '{"struct":{"n":"NaN"}}', /NaN or infinite/],
    ["lab.All", inStruct(hex("")), '{"struct":{"n":null}}', /holds nothing/],
    ["lab.All", len(57, len(2, "a"), varint(3, 1)), '{"byId":{"0":"a"}}', /entry's field 3/],
  ])("%s %#: is printed, with one true warning", async (name, bytes, text, warning) => {
    expect(await shown(name, bytes)).toEqual({ text, warnings: [expect.stringMatching(warning)] });
  });

  it.each([
    [hex("0a0268690805"), 'name: "hi" 1: 5', /shown by field number/],
    [len(1, hex("ff")), 'name: "\\377"', /not UTF-8/],
  ])("text format %#: warns too", async (bytes, text, warning) => {
    const warnings = [expect.stringMatching(warning)];
    expect(await shown("lab.Leaf", bytes, { format: "text" })).toEqual({ text, warnings });
  });

  it("says nothing of a sound message", async () => {
    const bytes = join(len(15, hex("ff")), hex("09000000000000f87f"));
    expect((await shown("lab.All", bytes, { format: "text" })).warnings).toEqual([]);
  });
});

describe("a MessageSet", () => {
  const item = (number) => group(1, varint(2, number), len(3, len(1, "hi")));
  const NAMED = '{"[old.Item.item]":{"name":"hi"}}';

  it("has its items named", async () => {
    expect(await shown("old.Set", item(1000))).toEqual({ text: NAMED, warnings: [] });
  });

  it("keeps an item that the schema lacks by number", async () => {
    const { text } = await shown("old.Set", item(7), { unknownFields: true });
    expect(text).toBe('{"1":{"2":7,"3":{"1":"hi"}}}');
  });

  it("is sent in its own wire format", async () => {
    const [bytes] = await encodeBody(await schema.message("old.Set"), NAMED, schema);
    expect(toHex(bytes)).toBe(toHex(item(1000)));
  });
});

describe("a type that lies on an import path, and that nothing imports", async () => {
  const folder = tempFolder({
    "api/a.proto": 'syntax = "proto3"; message A {} service Open { rpc Get(A) returns (A); }',
    "deps/odd/place.proto": `syntax = "proto3"; package acme.errors;
      // message Quota {}
      message Quota { message Limit { string name = 1; } }
      service Hidden { rpc Get(Quota) returns (Quota); }`,
  });
  const settings = { protos: [joinPath(folder, "api")], importPaths: [joinPath(folder, "deps")] };
  const types = await loadSchema(settings);
  const { json } = await describeDetail(
    "acme.errors.Quota.Limit",
    Buffer.from(len(1, "cpu")),
    types,
  );

  it("names an error's detail", () => expect(JSON.parse(json)).toEqual({ name: "cpu" }));

  it("brings no service with it", async () => {
    expect(await types.serviceNames()).toEqual(["Open"]);
    await expect(types.method("acme.errors.Hidden/Get")).rejects.toThrow();
  });
});
