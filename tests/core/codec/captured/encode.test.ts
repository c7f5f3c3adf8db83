import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { protobufDecoder } from "#main/core/codec/captured/protobuf-decoder.ts";
import { createDecoderRegistry } from "#main/core/codec/captured/registry.ts";
import { schemaOf } from "#support/schema.ts";
import { tempFolder } from "#support/temp.ts";
import {
  EVERYTHING,
  frame,
  group,
  hex,
  join,
  len,
  randomMessage,
  randomWire,
  toHex,
  varint,
} from "#support/wire.ts";

const schema = { protos: [tempFolder({ "test.proto": EVERYTHING })] };
const registry = createDecoderRegistry([protobufDecoder({ schema })]);
const all = await (await schemaOf(EVERYTHING)).message("lab.All");
const PLAIN = "application/x-protobuf";

/** Decodes, lets `change` edit the JSON in place, and encodes over the original. */
async function edit(original, change, type?, contentType = PLAIN) {
  const json = JSON.parse((await registry.decode(original, contentType, { type })).text);
  change(json);
  const text = JSON.stringify(json, (_, value) => (Object.is(value, -0) ? "-0" : value));
  return Buffer.from(await registry.encode(text, contentType, { type, original }));
}

const [a, b, c] = ["a", "b", "c"].map((name) => len(1, name));
const fixed32 = hex("3d 0000c03f");
const ok = frame(0x80, "grpc-status: 0\r\n");

describe("with no schema", () => {
  it("an unedited decode gives back the same bytes, however they are framed", async () => {
    const frames = fc
      .array(fc.tuple(randomWire, fc.boolean()), { maxLength: 3 })
      .map((messages) =>
        messages.map(([one, packed]) => (packed ? frame(1, gzipSync(one)) : frame(0, one))),
      );
    const bodies = fc.oneof(
      fc.tuple(fc.constant(PLAIN), fc.oneof(randomWire, fc.uint8Array())),
      frames.map((some) => ["application/grpc-web", join(...some, ok)]),
      frames.map((some) => ["application/connect+proto", join(...some, frame(2, "{}"))]),
      frames.map((some) => [
        "application/grpc-web-text",
        Buffer.from([...some, ok].map((one) => one.toString("base64")).join("")),
      ]),
    );
    const property = fc.asyncProperty(bodies, async ([type, original]) => {
      const { text } = await registry.decode(original, type);
      expect(toHex(await registry.encode(text, type, { original }))).toBe(toHex(original));
    });
    await fc.assert(property, { numRuns: 300 });
  });

  it("an edit changes no byte of any other field", async () => {
    const property = fc.asyncProperty(randomWire, randomWire, async (before, after) => {
      const edited = await edit(join(before, varint(777, 1), after), (json) => (json[777] = 300));
      expect(toHex(edited)).toBe(toHex(join(before, varint(777, 300), after)));
    });
    await fc.assert(property, { numRuns: 300 });
  });

  it("an edited number keeps its wire type", async () => {
    expect(await edit(fixed32, (json) => (json[7] = 1))).toEqual(hex("3d 01000000"));
    expect(await edit(fixed32, (json) => (json[7] = 2.5))).toEqual(hex("3d 00002040"));
    expect(await edit(varint(1, 2n ** 60n), (json) => (json[1] = "5"))).toEqual(varint(1, 5));
    await expect(edit(varint(1, 1), (json) => (json[1] = 2.5))).rejects.toThrow("is a varint");
  });

  it("a list item that moves keeps its wire types", async () => {
    const second = len(1, group(2, varint(1, 1)), fixed32);
    expect(await edit(join(len(1, varint(3, 1)), second), (json) => json[1].shift())).toEqual(
      second,
    );
  });
});

describe("with a type", () => {
  const type = "lab.All";

  it("an edit changes nothing else that the message says, known or not", async () => {
    const read = async (bytes) => JSON.parse((await registry.decode(bytes, PLAIN, { type })).text);
    const property = fc.asyncProperty(randomMessage(all), randomWire, async (known, unknown) => {
      const original = join(known, len(900, unknown), len(53, len(901, unknown)));
      const edited = await edit(original, (json) => (json.maybe = 12345), type);
      expect(await read(edited)).toEqual({ ...(await read(original)), maybe: 12345 });
      expect(toHex(edited)).toContain(toHex(len(900, unknown)));
      expect(toHex(edited)).toContain(toHex(len(901, unknown)));
    });
    await fc.assert(property, { numRuns: 200 });
  });

  it("unknown fields stay in place though the JSON leaves them out", async () => {
    const body = (name) => join(len(99, "x"), len(54, fixed32, name), varint(23, 1), varint(23, 2));
    const text = '{"manyInt32": [1, 2], "leaves": [{"name": "b"}]}';
    expect(await registry.encode(text, PLAIN, { type, original: body(a) })).toEqual(body(b));
  });

  it("unknown fields follow their own item of a list or a map", async () => {
    const [first, second] = [len(54, a, varint(9, 1)), len(54, b, varint(9, 2))];
    const entry = (key, ...leaf) => len(56, len(1, key), len(2, ...leaf));
    const original = join(first, second, entry("x", varint(9, 3)), entry("y", c, varint(9, 4)));
    const text = '{"leaves": [{"name": "b"}], "byName": {"y": {"name": "a"}}}';
    expect(await registry.encode(text, PLAIN, { type, original })).toEqual(
      join(second, entry("y", a, varint(9, 4))),
    );
  });

  it("an unknown field can be edited, or removed with null", async () => {
    const original = join(a, fixed32, varint(8, 1));
    expect(
      await edit(original, (json) => Object.assign(json, { 7: 1, 8: null }), "lab.Leaf"),
    ).toEqual(join(a, hex("3d01000000")));
  });

  it.each([
    ["lab.Leaf", "name"],
    ["far.Note", "1"],
  ])("unknown fields stay inside an Any of %s", async (name, key) => {
    const body = (text) => len(63, len(1, `type.googleapis.com/${name}`), len(2, text, fixed32));
    expect(await edit(body(a), (json) => (json.any[key] = "b"), type)).toEqual(body(b));
  });

  it("a message that fell back to numbers is encoded by them", async () => {
    const body = (value) => join(len(1, varint(1, value)), fixed32);
    expect(await edit(body(200), (json) => (json[1][1] = 201), "lab.Leaf")).toEqual(body(201));
  });

  it("a fault has its place in the whole text", async () => {
    await expect(
      registry.encode('{"name": "a"}\n  {"nmae": 1}', "application/grpc", { type: "lab.Leaf" }),
    ).rejects.toMatchObject({
      fix: expect.stringContaining("name"),
      place: { line: 2, column: 4 },
    });
    await expect(
      registry.encode('{"name": "a"}', PLAIN, { type: "lab.Laef" }),
    ).rejects.toMatchObject({ code: "not-found" });
  });
});

describe("frames", () => {
  const WEB = "application/grpc-web";

  it("keep the trailers behind added or fewer messages", async () => {
    const original = join(frame(0, a), frame(0, b), ok);
    expect(await edit(original, (json) => json.push({ 1: "c" }), undefined, WEB)).toEqual(
      join(frame(0, a), frame(0, b), frame(0, c), ok),
    );
    expect(await edit(original, (json) => json.shift(), undefined, WEB)).toEqual(
      join(frame(0, b), ok),
    );
    expect(await registry.encode('{"1": "a"}', WEB, { original: ok })).toEqual(
      join(frame(0, a), ok),
    );
  });

  it("keep their compression, and their text form", async () => {
    const packed = await edit(frame(1, gzipSync(a)), (json) => (json[1] = "b"), undefined, WEB);
    expect([packed[0], gunzipSync(packed.subarray(5))]).toEqual([1, b]);
    const text = (message) => Buffer.from(join(frame(0, message), ok).toString("base64"));
    expect(await edit(text(a), (json) => (json[1] = "b"), undefined, `${WEB}-text`)).toEqual(
      text(b),
    );
  });

  it("hold JSON with every digit", async () => {
    expect(await registry.encode('{ "id": 9007199254740993 }', "application/connect+json")).toEqual(
      frame(0, '{"id":9007199254740993}'),
    );
  });

  it("are all removed by an empty list, but not by no text", async () => {
    const original = join(frame(0, a), ok);
    expect(await registry.encode("[]", WEB, { original })).toEqual(ok);
    await expect(registry.encode("", WEB, { original })).rejects.toThrow("The text is empty");
  });

  it("are needed for more than one message", async () => {
    await expect(registry.encode("{} {}", PLAIN)).rejects.toThrow("the text has 2 messages");
  });
});
