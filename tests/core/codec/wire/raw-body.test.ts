import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createPrinter } from "#main/core/codec/print/message.ts";
import { firstFault } from "#main/core/codec/wire/cursor.ts";
import { encodeRawBody } from "#main/core/codec/wire/raw-body.ts";
import { loadSchema } from "#main/core/schema/load.ts";
import { hex, randomWire, toHex } from "#support/wire.ts";

const encode = (text) => encodeRawBody(text).map(toHex);
const refusal = (words, line, column) =>
  expect.objectContaining({ message: expect.stringContaining(words), place: { line, column } });

describe("bytes as text", () => {
  it.each([
    "089601",
    " 08 96\r\n01 ",
    "[0x8, 0x96, 0x1]",
    "\\x08\\x96\\x01",
    "08:96:01",
    '"CJYB"',
    "// a comment\nCJ\nYB",
    "CA==lgE=",
    "0000   08 96 01                                          ...\r\n",
    "000000 08 96 01\n000003\n",
    "\t0x0000:  0896 01                                  ...",
    "00000000: 0896 01                                  ...",
    "00000000  08 96 01                                          |...|\n00000003",
  ])("reads %j", (text) => expect(encode(text)).toEqual(["089601"]));

  it("parts messages at an empty line, and takes no text as one empty message", () => {
    expect(encode("0801\r\n\r\n//8=")).toEqual(["0801", "ffff"]);
    expect(encode(" \n")).toEqual([""]);
  });

  it("places a wrong digit", () => {
    expect(() => encode("0801\n\n08 9z")).toThrow(refusal('"z"', 3, 5));
  });
});

describe("JSON by field number", () => {
  it.each([
    ['{"1": 150, "2": "hi"}', "089601 12026869"],
    ['{"1": 9007199254740993}', "08 8180808080808010"],
    ['{"1": "9007199254740993"}', "08 8180808080808010"],
    ['{"1": "12"}', "0a023132"],
    ['{"1": [-1, true], "2": null,}', "08ffffffffffffffffff01 0801"],
    ['/* c */ {"3": {"1": 1.5}}', "1a09 09000000000000f83f"],
    ['{"1": {"float": 1.5}, "2": {"zigzag": -2}}', "0d0000c03f 1003"],
    ['{"1": {"varint": [1, 300]}}', "0a0301ac02"],
    ['{"1": {"bytes": "/w=="}, "2": {"hex": "ff"}}', "0a01ff 1201ff"],
    ['{"1": {"group": {"2": {"fixed32": -1}}}}', "0b 15ffffffff 0c"],
  ])("encodes %s", (text, expected) => expect(encode(text)).toEqual([toHex(hex(expected))]));

  it.each([
    ['{"name": 1}', '"name" is not a field number', 2],
    ['{"0": 1}', '"0" is not a field number', 2],
    ['{"1": 1, "1": 2}', "given twice", 10],
    ['{"1": 18446744073709551616}', "does not fit", 7],
    ['{"1": {"float": 1e99}}', "too large", 17],
    ['{"1": "\\ud800"}', "half a character", 7],
    ['{"1": [[1]]}', "Expected a number", 8],
    ['{"1": 1', "the end of the text", 8],
    [`${'{"1":'.repeat(101)}1${"}".repeat(101)}`, "limit of 100 levels", 502],
  ])("refuses %s", (text, words, column) => {
    expect(() => encode(text)).toThrow(refusal(words, 1, column));
  });

  it("reads back what the printer writes with wire types", async () => {
    const { print } = createPrinter(undefined, await loadSchema(), { wireTypes: true });
    fc.assert(
      fc.property(randomWire, (bytes) => print(encodeRawBody(print(bytes))[0]) === print(bytes)),
    );
  });
});

it.each([
  ["0801 1205 6869", 2, "field 2 needs 5 bytes and has 2"],
  ["0801 12ffffffffffffffff7f", 2, "field 2 needs"],
  ["0801 00", 2, "the number 0"],
  ["0f", 0, "wire type 7"],
  ["0b 0801", 0, "never closed"],
  ["08 80", 0, "cut short"],
])("the first fault of %s is at byte %i", (bytes, offset, reason) => {
  expect(firstFault(hex(bytes))).toEqual({ offset, reason: expect.stringContaining(reason) });
});
