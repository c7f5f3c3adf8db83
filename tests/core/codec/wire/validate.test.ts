import fc from "fast-check";
import { expect, it } from "vitest";
import { createPrinter } from "#main/core/codec/print/message.ts";
import { createValidator } from "#main/core/codec/wire/validate.ts";
import { schemaOf } from "#support/schema.ts";
import { damaged, EVERYTHING, hex, len, randomMessage } from "#support/wire.ts";

const schema = await schemaOf(EVERYTHING);
const all = await schema.message("lab.All");
const validate = createValidator(all, schema.registry);

it("takes every sound message", () => {
  fc.assert(fc.property(randomMessage(all), (bytes) => validate(bytes)));
});

it("takes no damaged message that a front end could then not print", () => {
  const printers = (["json", "text"] as const).map((format) =>
    createPrinter(all, schema, { format, unknownFields: true }),
  );
  let refused = 0;
  const property = fc.property(damaged(randomMessage(all)), (bytes) => {
    try {
      validate(bytes);
    } catch {
      return void refused++;
    }
    for (const { printNow } of printers) printNow(bytes);
  });
  fc.assert(property, { numRuns: 1000 });
  expect(refused).toBeGreaterThan(100);
});

const lab = await schemaOf(`syntax = "proto2"; package v;
  message M {
    optional M next = 1;
    map<string, M> by_name = 2;
    repeated fixed32 fixed = 3;
    repeated int32 numbers = 4;
    optional group Part = 5 { optional M inner = 1; }
    optional bytes blob = 6;
    extensions 100 to 200;
  }
  extend M { optional M more = 100; }`);
const check = createValidator(await lab.message("v.M"), lab.registry);
const BROKEN = hex("0a 09");

it.each([
  ["a message", len(1, BROKEN)],
  ["a map's value", len(2, len(2, BROKEN))],
  ["a map's entry", len(2, BROKEN)],
  ["a packed list of fixed width", len(3, hex("01020304 05"))],
  ["a packed list of varints", len(4, hex("01 80"))],
  ["a group", Buffer.concat([hex("2b"), len(1, BROKEN), hex("2c")])],
  ["an extension", len(100, BROKEN)],
])("finds a fault inside %s", (_, bytes) => expect(() => check(bytes)).toThrow("cannot be read"));

it("does not look into bytes, or into a field that the schema lacks", () => {
  expect(() => check(Buffer.concat([len(6, BROKEN), len(7, BROKEN)]))).not.toThrow();
});

it("stops nesting where the printer does", async () => {
  const nested = (depth: number) => (depth === 1 ? Buffer.alloc(0) : len(1, nested(depth - 1)));
  const { printNow } = createPrinter(await lab.message("v.M"), lab);
  for (const read of [check, printNow]) {
    expect(() => read(nested(100))).not.toThrow();
    expect(() => read(nested(101))).toThrow("limit of 100 levels");
  }
});
