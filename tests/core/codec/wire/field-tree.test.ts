import fc from "fast-check";
import { expect, it } from "vitest";
import { FieldTree } from "#main/core/codec/wire/field-tree.ts";
import { kindOfRow, readingsOf, textOfRow } from "#main/core/codec/wire/readings.ts";
import { schemaOf } from "#support/schema.ts";
import {
  damaged,
  EVERYTHING,
  hex,
  join,
  len,
  randomMessage,
  randomWire,
  varint,
} from "#support/wire.ts";

const schema = await schemaOf(EVERYTHING);
const all = await schema.message("lab.All");

function treeOf(bytes, type?) {
  const tree = new FieldTree(bytes, type, schema.registry);
  while (!tree.extend(100));
  return tree;
}

const lines = (bytes, type?) =>
  [...treeOf(bytes, type).rows(0)].map((row) => {
    const parts = [
      row.field?.desc.name ?? row.number,
      kindOfRow(row),
      textOfRow(bytes, row, 40),
      row.fault,
    ];
    return " ".repeat(row.depth) + parts.filter(Boolean).join(" | ");
  });

it("shows declared types, and follows an Any", () => {
  const any = len(63, len(1, "x/lab.Leaf"), len(2, varint(2, -1)));
  expect(lines(join(varint(51, 1), len(27, hex("0304")), any, varint(99, 5)), all)).toEqual([
    "colour | Colour | RED",
    "many_sint32 | packed sint32 | [-2, 2]",
    "any | Any | 25 B",
    ' type_url | string | "x/lab.Leaf"',
    " value | Leaf | 11 B",
    "  id | int64 | -1",
    "99 | varint | 5",
  ]);
});

it("goes into a cut message as far as it can", () => {
  expect(lines(len(2, varint(1, 7), len(2, "hello")).subarray(0, -2))).toEqual([
    "2 | message | 7 B | field 2 needs 9 bytes and has 7",
    " 1 | varint | 7",
    ' 2 | bytes | "hel" | field 2 needs 5 bytes and has 3',
  ]);
});

it.each([
  [
    varint(1, -3),
    { unsigned: "18446744073709551613", signed: "-3", zigzag: "-9223372036854775807" },
  ],
  [varint(1, 1.7e9), { "Unix seconds": "2023-11-14T22:13:20.000Z" }],
  [hex("0d 0000c0bf"), { float: "-1.5", signed: "-1077936128" }],
  [
    len(1, hex("0000c03f")),
    { "packed float": "[1.5]", "packed varint": "[0, 0, 8128]", base64: "AADAPw==" },
  ],
])("offers a value's other readings", (bytes, expected) => {
  const readings = readingsOf(bytes, treeOf(bytes).rowAt(0), 100);
  expect(Object.fromEntries(readings.map(({ name, value }) => [name, value]))).toMatchObject(
    expected,
  );
});

it("finds any row of a long message by its index or its bytes", () => {
  const tree = treeOf(Buffer.alloc(4 * 1000, len(1, varint(1, 1))));
  const [row] = tree.rows(1501);
  expect([tree.count, row.offset, row.depth]).toEqual([2000, 3002, 1]);
  expect([tree.pathTo(3003), tree.pathTo(3001), tree.rowsBefore(3002)]).toEqual([
    [3000, 3002],
    [3000],
    1501,
  ]);
});

it("puts every byte of random input in a row, in order", () => {
  const input = fc.oneof(
    fc.uint8Array(),
    randomWire,
    damaged(randomWire),
    damaged(randomMessage(all)),
  );
  const property = fc.property(input, fc.constantFrom(all, undefined), (bytes, type) => {
    const tree = treeOf(bytes, type);
    let covered = 0;
    for (const row of tree.rows(0)) {
      expect(tree.pathTo(row.offset)).toHaveLength(row.depth + 1);
      expect(textOfRow(bytes, row, 20) + readingsOf(bytes, row, 20).length).not.toContain(
        "undefined",
      );
      if (row.depth === 0 && row.offset === covered) covered = row.next;
    }
    expect(covered).toBe(bytes.length);
  });
  fc.assert(property, { numRuns: 200 });
});
