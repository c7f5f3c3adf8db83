import fc from "fast-check";
import { expect, it } from "vitest";
import { placeWithin, splitMessages } from "#main/core/codec/body/split.ts";
import { Readable } from "node:stream";
import { sent } from "./schemas.ts";

async function split(chunks, options = {}) {
  const pieces = [];
  for await (const piece of splitMessages(Readable.from(chunks), options)) pieces.push(piece);
  return pieces;
}

const texts = async (chunks, options = {}) =>
  (await split(chunks, options)).map(({ text }) => text);

it("finds the same messages wherever the bytes are cut", async () => {
  const message = fc.dictionary(
    fc.string({ unit: "grapheme", maxLength: 3 }),
    fc.jsonValue({ maxDepth: 2 }),
    { maxKeys: 3 },
  );
  const between = fc.constantFrom("", "\n", "\r\n", ",", " /* } */ ", ' // "{\n');
  const property = fc.asyncProperty(
    fc.array(fc.tuple(message, between)),
    fc.boolean(),
    fc.integer({ min: 1, max: 9 }),
    fc.constantFrom("utf8", "utf16le"),
    async (parts, inArray, size, encoding) => {
      const body = parts.map(([value, gap]) => JSON.stringify(value) + gap).join("");
      const bytes = Buffer.from(`\ufeff${inArray ? `[${body}]` : body}`, encoding);
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
        bytes.subarray(at * size, (at + 1) * size),
      );
      expect(await texts(chunks)).toEqual(parts.map(([value]) => JSON.stringify(value)));
    },
  );
  await fc.assert(property, { numRuns: 60 });
});

it("yields a message before any more is read", async () => {
  const input = new Readable({ read() {} });
  input.push('[{"a": 1}');
  expect((await splitMessages(input).next()).value).toEqual({
    text: '{"a": 1}',
    line: 1,
    column: 2,
  });
});

it("places a fault in the whole input", async () => {
  const [, piece] = await split(['{}\n\n  {"nmae": 1}']);
  const error = await sent("lab.Leaf", piece.text).catch((thrown) =>
    placeWithin(thrown, piece, "in.json"),
  );
  expect(error.place).toEqual({ file: "in.json", line: 3, column: 4 });
});

it("parts text format at its separators", async () => {
  expect(await texts(["id: 1\n--", "-\r\nid: 2\x1eid: 3"], { format: "text" })).toEqual([
    "id: 1\n---\r\n",
    "id: 2\x1e",
    "id: 3",
  ]);
});

it("keeps an array whole where that is the type's form", async () => {
  expect(await texts(["[1, {}] 2"], { typeName: "google.protobuf.Value" })).toEqual([
    "[1, {}]",
    "2",
  ]);
});

it("hands on a message that is cut short, so that it is refused and not lost", async () => {
  expect(await texts(['{} {"a": '])).toEqual(["{}", '{"a": ']);
  await expect(split(["[{},"])).rejects.toThrow("ends inside a list");
});

it("refuses text that is not UTF-8, and a message with no end", async () => {
  await expect(split([Buffer.from('{"a": "\xe9"}', "latin1")])).rejects.toThrow("not valid UTF-8");
  await expect(split(["{", " ".repeat(100)], { maxChars: 50 })).rejects.toMatchObject({
    code: "limit",
  });
});
