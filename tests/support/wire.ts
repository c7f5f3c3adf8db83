// Wire bytes for tests: built by hand, or at random with or without a type.
import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { BinaryWriter } from "@bufbuild/protobuf/wire";
import fc from "fast-check";

export const hex = (text: string) => Buffer.from(text.replace(/\s/g, ""), "hex");
export const toHex = (bytes: Uint8Array) => Buffer.from(bytes).toString("hex");
export const join = (...parts: Uint8Array[]) => Buffer.concat(parts);

const tagged = (number: number, wire: number) => new BinaryWriter().tag(number, wire);

export const varint = (number: number, value: number | bigint) =>
  join(
    tagged(number, 0)
      .uint64(BigInt.asUintN(64, BigInt(value)))
      .finish(),
  );

export const len = (number: number, ...parts: (Uint8Array | string)[]) =>
  join(
    tagged(number, 2)
      .bytes(join(...parts.map((part) => Buffer.from(part))))
      .finish(),
  );

export const group = (number: number, ...parts: Uint8Array[]) =>
  join(tagged(number, 3).finish(), ...parts, tagged(number, 4).finish());

export function frame(flags: number, payload: Uint8Array | string) {
  const head = Buffer.from([flags, 0, 0, 0, 0]);
  head.writeUInt32BE(Buffer.from(payload).length, 1);
  return join(head, Buffer.from(payload));
}

const SCALARS = [
  "double",
  "float",
  "int32",
  "int64",
  "uint32",
  "uint64",
  "sint32",
  "sint64",
].concat(["fixed32", "fixed64", "sfixed32", "sfixed64", "bool", "string", "bytes"]);
const WRAPPERS = [
  "Double",
  "Float",
  "Int64",
  "UInt64",
  "Int32",
  "UInt32",
  "Bool",
  "String",
  "Bytes",
];
const fields = (from: number, lines: string[]) =>
  lines.map((line, index) => `${line} = ${from + index};`).join("\n");

/** Every kind of field that proto3 has. */
export const EVERYTHING = `syntax = "proto3";
package lab;
${["any", "duration", "field_mask", "struct", "timestamp", "wrappers"]
  .map((name) => `import "google/protobuf/${name}.proto";`)
  .join("\n")}
enum Colour { COLOUR_NONE = 0; RED = 1; BLUE = -2; }
message Leaf { string name = 1; int64 id = 2; }
message All {
  ${fields(
    1,
    SCALARS.map((type) => `${type} one_${type}`),
  )}
  ${fields(
    21,
    SCALARS.map((type) => `repeated ${type} many_${type}`),
  )}
  ${fields(
    41,
    WRAPPERS.map((type) => `google.protobuf.${type}Value wrapped_${type.toLowerCase()}`),
  )}
  ${fields(51, ["Colour colour", "repeated Colour colours", "All child", "repeated Leaf leaves"])}
  ${fields(55, ["optional int32 maybe", "map<string, Leaf> by_name", "map<sint64, string> by_id"])}
  ${fields(58, ["map<bool, Colour> by_flag", "google.protobuf.Timestamp at"])}
  ${fields(60, ["google.protobuf.Duration took", "google.protobuf.FieldMask mask"])}
  ${fields(62, ["google.protobuf.Struct struct", "google.protobuf.Any any"])}
  oneof pick { string word = 70; int32 number = 71; Leaf leaf = 72; }
  string renamed = 536870911 [json_name = "other name"];
}
message Batch { repeated All items = 1; }
service Lab { rpc Get(Leaf) returns (All); rpc Watch(Leaf) returns (stream Leaf); }`;

const anyText = fc.oneof(fc.string({ unit: "binary", maxLength: 8 }), fc.string({ maxLength: 8 }));
const signed = (bits: bigint) => fc.bigInt(-(1n << (bits - 1n)), (1n << (bits - 1n)) - 1n);
const unsigned = (bits: bigint) => fc.bigInt(0n, (1n << bits) - 1n);
const VALUES = {
  double: [1, fc.double()],
  float: [5, fc.float()],
  int32: [0, fc.integer()],
  sint32: [0, fc.integer()],
  sfixed32: [5, fc.integer()],
  uint32: [0, unsigned(32n).map(Number)],
  fixed32: [5, unsigned(32n).map(Number)],
  int64: [0, signed(64n)],
  sint64: [0, signed(64n)],
  sfixed64: [1, signed(64n)],
  uint64: [0, unsigned(64n)],
  fixed64: [1, unsigned(64n)],
  bool: [0, fc.boolean()],
  string: [2, anyText],
  bytes: [2, fc.uint8Array({ maxLength: 8 })],
};

function scalarRecord(number: number, scalar: ScalarType, mayPack = false) {
  const name = ScalarType[scalar].toLowerCase();
  const [wire, values] = VALUES[name];
  const bare = values.map((value) => new BinaryWriter()[name](value).finish());
  const single = bare.map((bytes) => join(tagged(number, wire).finish(), bytes));
  const packed = fc.array(bare, { maxLength: 3 }).map((items) => len(number, ...items));
  return mayPack && wire !== 2 ? fc.oneof(single, packed) : single;
}

function valueRecord(number: number, field: DescField, depth: number) {
  if (field.message) return randomMessage(field.message, depth - 1).map((one) => len(number, one));
  if (field.enum) return fc.integer({ min: -3, max: 3 }).map((value) => varint(number, value));
  return scalarRecord(number, field.scalar, field.fieldKind === "list");
}

function fieldRecord(field: DescField, depth: number) {
  if (field.fieldKind !== "map") return valueRecord(field.number, field, depth);
  const entry = fc.tuple(scalarRecord(1, field.mapKey), valueRecord(2, field, depth));
  return entry.map((parts) => len(field.number, ...parts));
}

const time = (min: number, max: number) =>
  fc
    .tuple(fc.integer({ min, max }), fc.nat(999), fc.constantFrom(1, 1e3, 1e6))
    .map(([seconds, part, unit]) => join(varint(1, seconds), varint(2, part * unit)));

const WELL_KNOWN = {
  Timestamp: time(-62_135_596_800, 253_402_300_799),
  Duration: time(0, 315_576_000_000),
  FieldMask: fc
    .array(fc.constantFrom("a", "a_b.c_d"))
    .map((all) => join(...all.map((path) => len(1, path)))),
  Value: fc.oneof(
    fc.constantFrom(varint(1, 0), varint(4, 1), len(5), len(6, len(1, varint(4, 0)))),
    fc.constant(hex("11 9a9999999999b93f")),
    anyText.map((text) => len(3, text)),
  ),
  Any: fc.oneof(
    anyText.map((text) => join(len(1, "type.googleapis.com/lab.Leaf"), len(2, len(1, text)))),
    time(0, 1e9).map((at) => join(len(1, "x.test/google.protobuf.Timestamp"), len(2, at))),
  ),
};

/** Valid bytes of a type, as no tidy encoder writes them: in any order, and with repeats. */
export function randomMessage(type: DescMessage, depth = 3): fc.Arbitrary<Buffer> {
  if (type.name in WELL_KNOWN) return WELL_KNOWN[type.name];
  if (depth === 0) return fc.constant(Buffer.alloc(0));
  const record = fc.oneof(...type.fields.map((field) => fieldRecord(field, depth)));
  const maxLength = Math.min(40, type.fields.length * 2);
  return fc.array(record, { maxLength, size: "max" }).map((records) => join(...records));
}

/** A varint with up to two needless bytes, which is still valid. */
function padded(value: bigint, extra: number) {
  const bytes = [...new BinaryWriter().uint64(value).finish()];
  for (; extra > 0 && bytes.length < 10; extra--) bytes.push(bytes.pop() | 0x80, 0);
  return Buffer.from(bytes);
}

/** Any well-formed message: every wire type, mixed within a field, and padded varints. */
export const randomWire = fc.letrec<{ message: Buffer; record: Buffer }>((tie) => {
  const pad = fc.constantFrom(0, 0, 0, 1, 2);
  const number = fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 2 ** 29 - 1 }));
  const record = (wire: number, value: fc.Arbitrary<Uint8Array>) =>
    fc.tuple(number, pad, pad, value).map(([field, tagPad, otherPad, bytes]) => {
      const tag = (kind: number, extra: number) => padded(BigInt(field * 8 + kind), extra);
      const length = wire === 2 ? [padded(BigInt(bytes.length), otherPad)] : [];
      return join(tag(wire, tagPad), ...length, bytes, ...(wire === 3 ? [tag(4, otherPad)] : []));
    });
  const text = fc.oneof(anyText, unsigned(64n).map(String)).map((one) => Buffer.from(one));
  return {
    message: fc.array(tie("record"), { maxLength: 6 }).map((records) => join(...records)),
    record: fc.oneof(
      { maxDepth: 3 },
      record(
        0,
        fc.tuple(unsigned(64n), pad).map((parts) => padded(...parts)),
      ),
      record(1, fc.uint8Array({ minLength: 8, maxLength: 8 })),
      record(5, fc.uint8Array({ minLength: 4, maxLength: 4 })),
      record(2, fc.oneof(text, fc.uint8Array())),
      record(2, tie("message")),
      record(3, tie("message")),
    ),
  };
}).message;

/** The same bytes with one of them changed, and perhaps cut short. */
export const damaged = (whole: fc.Arbitrary<Uint8Array>) =>
  fc.tuple(whole, fc.nat(), fc.nat(255), fc.nat(8)).map(([sound, at, value, cut]) => {
    const bytes = Buffer.from(sound);
    bytes[at % bytes.length] = value;
    return bytes.subarray(0, Math.max(bytes.length - cut, 0));
  });
