import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createMatchSet } from "#main/engine/calls/match-set.ts";
import { createMessageLog } from "#main/engine/calls/message-log.ts";
import { pageText, ROW_CHARS } from "#main/engine/calls/paged-text.ts";
import { tempFolder } from "#support/temp.ts";

const bytesOf = (size: number, fill: number) => Buffer.alloc(size, fill % 251);

describe("the message log", () => {
  test("gives back every message in any order, from memory and from disk", () => {
    const folder = tempFolder();
    const size = fc.oneof(fc.nat(40), fc.nat(5000), fc.nat(400_000));
    const property = fc.property(
      fc.array(size, { minLength: 1, maxLength: 30 }),
      fc.nat(),
      (sizes, step) => {
        const log = createMessageLog({ folder, maxBytes: Infinity, memoryBytes: 10_000 });
        const holds = (index: number) => {
          const { message, sent, ms } = log.get(index);
          return (
            bytesOf(sizes[index], index).equals(message) &&
            sent === (index % 3 === 0) &&
            ms === index / 7
          );
        };
        const whileGrowing = sizes.every((length, index) => {
          log.append(bytesOf(length, index), index % 3 === 0, index / 7);
          return holds(step % (index + 1));
        });
        const afterwards = sizes.every((_, index) => holds(sizes.length - 1 - index));
        log.close();
        return whileGrowing && afterwards;
      },
    );
    expect(() => fc.assert(property, { numRuns: 40 })).not.toThrow();
  });

  test("spills to a private folder, and leaves no file there that a crash could strand", () => {
    const folder = join(tempFolder(), "spill");
    const log = createMessageLog({ folder, maxBytes: Infinity, memoryBytes: 0 });
    for (let index = 0; index < 5; index++) log.append(bytesOf(300_000, index), false, 0);
    expect(readdirSync(folder)).toEqual([]);
    if (process.platform !== "win32") expect(statSync(folder).mode & 0o777).toBe(0o700);
    expect(log.get(1).message[0]).toBe(1);
    log.close();
  });

  test("says so when the disk fails, and keeps what it has", () => {
    const folder = join(tempFolder({ file: "" }), "file", "spill");
    const log = createMessageLog({ folder, maxBytes: Infinity, memoryBytes: 0 });
    for (let index = 0; index < 3; index++) log.append(bytesOf(300_000, index), false, 0);
    expect(log.full?.message).toMatch(/cannot be written.*Every message up to then is here/);
    expect([0, 1, 2].map((index) => log.get(index).message[0])).toEqual([0, 1, 2]);
  });
});

test("a match set slices and ranks as a plain list does", () => {
  const indexes = fc.uniqueArray(fc.nat(20_000), { size: "medium" });
  fc.assert(
    fc.property(
      indexes,
      fc.nat(120),
      fc.nat(50),
      fc.nat(25_000),
      (unsorted, from, count, probe) => {
        const list = unsorted.toSorted((a, b) => a - b);
        const set = createMatchSet();
        list.forEach((index) => set.add(index));
        expect(set.slice(from, count)).toEqual(list.slice(from, from + count));
        expect(set.rank(probe)).toBe(list.filter((index) => index < probe).length);
      },
    ),
  );
});

describe("a paged text", () => {
  const line = fc
    .tuple(fc.constantFrom("a", "é", "😀", "b😀"), fc.nat(300))
    .map(([unit, count]) => unit.repeat(count));

  test("has every character in some row, and splits no surrogate pair", () => {
    fc.assert(
      fc.property(
        fc.array(line, { minLength: 1, maxLength: 400, size: "large" }),
        fc.nat(600),
        (lines, from) => {
          const paged = pageText(lines.join("\n"));
          const rows = paged.rows(0, paged.rowCount);
          expect(rows.join("")).toBe(lines.join(""));
          expect(rows.every((row) => row.length <= ROW_CHARS && row.isWellFormed())).toBe(true);
          expect(paged.rows(from, 5)).toEqual(rows.slice(from, from + 5));
        },
      ),
      { numRuns: 25 },
    );
  });

  test("finds text literally, in either direction, and wraps around", () => {
    const paged = pageText(`${"x\n".repeat(600)}A.b\naxb\na.B`);
    const first = paged.find("a.b", -1, false)!;
    expect(first).toMatchObject({ row: 600, ordinal: 1, total: 2 });
    const second = paged.find("a.b", first.offset, false)!;
    expect(second).toMatchObject({ row: 602, ordinal: 2 });
    expect(paged.find("a.b", second.offset, false)).toEqual(first);
    expect(paged.find("a.b", first.offset, true)).toEqual(second);
    expect(paged.find("zebra", -1, false)).toBeUndefined();
  });
});
