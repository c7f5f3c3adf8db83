import fc from "fast-check";
import { expect, test } from "vitest";
import { formatBytes } from "#main/core/limits.ts";
import { nearestNames } from "#main/core/suggest.ts";
import { decodeText, placeAt } from "#main/core/text.ts";

const ENCODINGS = {
  "UTF-8": (text: string) => Buffer.from(text),
  "UTF-8 with a mark": (text: string) => Buffer.from(`\ufeff${text}`),
  "UTF-16 LE with a mark": (text: string) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16 BE with a mark": (text: string) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16 LE": (text: string) => Buffer.from(text, "utf16le"),
  "UTF-16 BE": (text: string) => Buffer.from(text, "utf16le").swap16(),
};

test.each(Object.entries(ENCODINGS))("text saved as %s reads as it was written", (_, encode) => {
  fc.assert(
    fc.property(fc.string({ unit: "grapheme" }), (rest) => {
      expect(decodeText(encode(`{ ${rest}`), "file")).toBe(`{ ${rest}`);
    }),
  );
});

test("a legacy code page is refused with its line, unless a guess is harmless", () => {
  const bytes = Buffer.from("first\ncafé\n", "latin1");
  expect(() => decodeText(bytes, "a.json")).toThrow(
    expect.objectContaining({ fix: "Save it as UTF-8.", place: { file: "a.json", line: 2 } }),
  );
  expect(decodeText(bytes, "a.proto", "latin1")).toBe("first\ncafé\n");
});

test("a place counts lines and columns from 1", () => {
  expect([0, 3, 4, 5].map((offset) => placeAt("ab\r\ncd", offset))).toEqual([
    { line: 1, column: 1 },
    { line: 1, column: 4 },
    { line: 2, column: 1 },
    { line: 2, column: 2 },
  ]);
});

test("sizes are stated in binary units", () => {
  expect([0, 1023, 1536, 256 * 2 ** 20].map(formatBytes)).toEqual([
    "0 B",
    "1023 B",
    "1.5 KiB",
    "256 MiB",
  ]);
});

test("a misspelt name gets the nearest, and a stranger gets none", () => {
  expect(nearestNames("nmae", ["id", "name", "note"])).toEqual(["name"]);
  expect(nearestNames("zebra", ["id", "name"])).toEqual([]);
});
