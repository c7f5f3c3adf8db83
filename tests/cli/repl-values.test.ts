import { join } from "node:path";
import { ScalarType } from "@bufbuild/protobuf";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseLiteral, readBytesValue } from "#main/cli/repl/bytes.ts";
import { askMessage } from "#main/cli/repl/fields.ts";
import { changeHeaders } from "#main/cli/repl/headers.ts";
import { parseValue } from "#main/cli/repl/values.ts";
import { schemaOf } from "#support/schema.ts";
import { tempFolder } from "#support/temp.ts";

const types = await schemaOf(`syntax = "proto2";
  import "google/protobuf/timestamp.proto";
  import "google/protobuf/wrappers.proto";
  enum Size { SIZE_SMALL = 1; SIZE_LARGE = 2; }
  message Tree { optional string name = 1; repeated Tree branches = 2; }
  message Row { repeated int32 cells = 1; }
  message Rows { repeated Row rows = 1; map<bool, Row> by_flag = 2; }
  message Known {
    optional google.protobuf.Timestamp at = 1;
    optional google.protobuf.BoolValue on = 2;
    required Size size = 3;
  }`);

/** `^C` and `^D` stand for the keys. Every line must be asked for, and no more than those. */
async function enter(type: string, lines: string[], inStream = false) {
  const console = {
    attended: true,
    async ask({ signal }) {
      if (signal.aborted) return "end";
      expect(lines).not.toHaveLength(0);
      const line = lines.shift();
      return { "^C": "skip", "^D": "end" }[line] ?? { line };
    },
  };
  const asker = { console, types, bytes: "either", digManually: false };
  const json = await askMessage(asker, await types.message(type), inStream);
  expect(lines).toEqual([]);
  return json && JSON.parse(json);
}

describe("a message", () => {
  it("that holds its own kind is dug into only when asked", async () => {
    const tree = await enter("Tree", ["trunk", "y", "twig", "n", "y", "^C", "n"]);
    expect(tree).toEqual({ name: "trunk", branches: [{ name: "twig" }, {}] });
  });

  it("has its innermost list ended by Ctrl+D, and a list of lists by an empty item", async () => {
    const rows = await enter("Rows", ["1", "2", "^D", "3", "", "^D", "true", "4", "^D", "^D"]);
    expect(rows).toEqual({
      rows: [{ cells: [1, 2] }, { cells: [3] }],
      by_flag: { true: { cells: [4] } },
    });
  });

  it("in a stream is not begun after Ctrl+D, though its first field is a list", async () => {
    expect(await enter("Row", ["^D"], true)).toBeUndefined();
    expect(await enter("Row", ["^D"])).toEqual({});
  });

  it("takes well-known types on one line, and insists on a required field", async () => {
    const known = await enter("Known", ["noon", "2030-01-31T12:00:00Z", "false", "", "3", "large"]);
    expect(known).toEqual({ at: "2030-01-31T12:00:00Z", on: false, size: "SIZE_LARGE" });
  });
});

describe("a value", () => {
  const parse = (type: string, line: string) =>
    parseValue(ScalarType[type], line, { types, bytes: "either" });

  it.each([
    ["UINT64", " 18446744073709551615 ", "18446744073709551615"],
    ["SINT32", "-0x10", "-16"],
    ["DOUBLE", "-inf", '"-Infinity"'],
    ["STRING", ' a "b" ', '" a \\"b\\" "'],
    ["STRING", '""', '""'],
    ["BYTES", "\\x46\\u65e5", '"RuaXpQ=="'],
  ])("of %s typed as %j is %s", async (type, line, json) => {
    expect(await parse(type, line)).toBe(json);
  });

  it.each([
    ["INT32", "2147483648"],
    ["UINT32", "-1"],
    ["INT64", "1.5"],
    ["FLOAT", "1e39"],
    ["DOUBLE", "1,5"],
    ["BOOL", "maybe"],
    ["BYTES", "\\xZZ"],
  ])("of %s cannot be %j", async (type, line) => {
    await expect(parse(type, line)).rejects.toMatchObject({ code: "body" });
  });

  it("of bytes is read in the form that was asked for", async () => {
    const file = join(tempFolder({ blob: Buffer.of(0, 255) }), "blob");
    expect(await readBytesValue(file, "file", types)).toBe('"AP8="');
    expect(await readBytesValue("aGk=", "literal", types)).toBe('"YUdrPQ=="');
    expect(await readBytesValue('{"hex": "66"}', "either", types)).toContain('{"hex": "66"}');
    await expect(readBytesValue('{"hex": "6"}', "either", types)).rejects.toThrow("not hex");
    await expect(readBytesValue("\\x46", "base64")).rejects.toThrow("not base64");
  });

  it("of bytes survives any escaping", () => {
    const spell = (byte: number) =>
      byte % 2
        ? `\\x${byte.toString(16).padStart(2, "0")}`
        : `\\${byte.toString(8).padStart(3, "0")}`;
    fc.assert(
      fc.property(fc.uint8Array(), (bytes) =>
        parseLiteral(Array.from(bytes, spell).join("")).equals(bytes),
      ),
    );
  });
});

it("keeps a header's value whole when it has spaces and ends in padding", () => {
  expect(changeHeaders([], ["Authorization=Basic", "YQ==", "b=1"], false)).toEqual([
    { name: "authorization", value: "Basic YQ==" },
    { name: "b", value: "1" },
  ]);
});
