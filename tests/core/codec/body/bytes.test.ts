import { createHash } from "node:crypto";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { checkBody } from "#main/core/codec/body/assist/check.ts";
import { completeAt } from "#main/core/codec/body/assist/complete.ts";
import { encodeBody, readBody } from "#main/core/codec/body/encode.ts";
import { exampleBody, starterBody } from "#main/core/codec/body/example.ts";
import { applyEdits } from "#main/core/codec/body/syntax/edit.ts";
import { formatBody } from "#main/core/codec/body/syntax/format.ts";
import { parseBody } from "#main/core/codec/body/syntax/parse.ts";
import { maskingBytes } from "#main/core/codec/print/bytes.ts";
import { createPrinter } from "#main/core/codec/print/message.ts";
import { schemaOf } from "#support/schema.ts";
import { len, toHex } from "#support/wire.ts";

const schema = await schemaOf(`syntax = "proto3";
  import "google/protobuf/wrappers.proto";
  message Blob {
    bytes one = 1;
    repeated bytes many = 2;
    map<string, bytes> named = 3;
    google.protobuf.BytesValue wrapped = 4;
    Note note = 5;
  }
  message Note { string text = 1; string file = 2; }`);
const type = await schema.message("Blob");
const UUID = "123e4567-e89b-12d3-a456-426614174000";

const print = (bytes, options = {}) =>
  createPrinter(type, schema, { indent: 0, ...options }).printNow(bytes);
const sent = async (text, options = {}) =>
  print((await encodeBody(type, text, schema, options))[0]);
const bodyOf = (text) => ({ text, type, schema, language: "json", stream: false, variables: [] });

async function warningsOf(value: string) {
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  await encodeBody(type, JSON.stringify({ one: value }), schema, { onWarning });
  return warnings;
}

describe("the forms of bytes", () => {
  it.each([
    ['{"one": {"text": "föö"}}', '{"one":"ZsO2w7Y="}'],
    ['{"one": {"text": ""}}', "{}"],
    ['{"one": {"hex": "666F6f"}}', '{"one":"Zm9v"}'],
    ['{"one": {"hex": "0x66 6f:6f"}}', '{"one":"Zm9v"}'],
    [`{"one": {"uuid": "${UUID}"}}`, '{"one":"Ej5FZ+ibEtOkVkJmFBdAAA=="}'],
    [`{"one": {"uuid": "{${UUID.toUpperCase()}}"}}`, '{"one":"Ej5FZ+ibEtOkVkJmFBdAAA=="}'],
    ['{"many": [{"text": "foo"}, "YmFy", {"hex": ""}]}', '{"many":["Zm9v","YmFy",""]}'],
    ['{"named": {"text": {"text": "foo"}}}', '{"named":{"text":"Zm9v"}}'],
    ['{"wrapped": {"text": "foo"}}', '{"wrapped":"Zm9v"}'],
    ['{"note": {"text": "foo"}}', '{"note":{"text":"foo"}}'],
    ['{"note": {"file": "a.png"}}', '{"note":{"file":"a.png"}}'],
    ['{"one": "Zm9v\\r\\n  YmFy\\n"}', '{"one":"Zm9vYmFy"}'],
  ])("%s is sent as %s", async (text, expected) => {
    expect(await sent(text)).toBe(expected);
  });

  it.each([
    ['{"one": {"hex": "66f"}}', /half a byte/],
    ['{"one": {"hex": "6g"}}', /"g" is not a hex digit/],
    ['{"one": {"uuid": "123e4567"}}', /is not a UUID/],
    ['{"one": {"text": "\\ud800"}}', /half of a character/],
    ['{"one": {"text": 5}}', /text takes a string/],
    ['{"one": {"txt": "a"}}', /no form "txt"/],
    ['{"one": {"text": "a", "hex": "61"}}', /takes one of/],
    ['{"one": {}}', /takes one of/],
    ['{"one": {"file": "a.png"}}', /cannot name a file here/],
    ['{"one": "dear\\nreader"}', /takes base64/],
  ])("%s is refused", async (text, message) => {
    await expect(sent(text)).rejects.toThrow(message);
  });

  it("asks for a file only where a bytes field names one", async () => {
    const asked = [];
    const readFile = async ({ path }) => (asked.push(path), Buffer.from("foo"));
    const body = '{"many": [{"file": "a.png"}], "note": {"file": "b.png"}}';
    expect(await sent(body, { readFile })).toBe('{"many":["Zm9v"],"note":{"file":"b.png"}}');
    expect(asked).toEqual(["a.png"]);
  });

  it("reads back whatever any --bytes format prints", async () => {
    const content = fc.oneof(
      fc.uint8Array({ minLength: 1 }),
      fc.string({ unit: "binary", minLength: 1 }).map((text) => Buffer.from(text)),
    );
    const format = fc.constantFrom("base64", "text", "hex");
    const property = fc.asyncProperty(content, format, async (value, bytes) => {
      const message = len(1, value);
      const [again] = await encodeBody(type, print(message, { bytes }), schema);
      expect(toHex(again)).toBe(toHex(message));
    });
    await fc.assert(property, { seed: 16, numRuns: 300 });
  });

  it.each([
    ["text", "a\tb\n", '{"text":"a\\tb\\n"}'],
    ["text", "a\0", '"YQA="'],
    ["text", "a\u202e", '"YeKArg=="'],
    ["hex", "a\0", '{"hex":"6100"}'],
  ])("--bytes %s prints %j as %s", (bytes, value, expected) => {
    expect(print(len(1, value), { bytes })).toBe(`{"one":${expected}}`);
  });

  it("masks a secret that base64 would only disguise", () => {
    const bytes = maskingBytes((text) => text.replace("hunter2", "***"));
    expect(print(len(1, "pw=hunter2"), { bytes })).toBe('{"one":{"text": "pw=***"}}');
  });
});

describe("text in place of base64", () => {
  const WORDS = "foo bar key key1 test file text password user-123 Hello123 API_KEY /registry/pods";
  it.each([...WORDS.split(" "), "12345678"])("%s is warned of", async (word) => {
    const [warning] = await warningsOf(word);
    expect(warning.fix).toContain(`{"text": "${word}"}`);
    expect(warning.place).toEqual({ line: 1, column: 8 });
  });

  it("is still sent as before", async () => {
    expect(await sent('{"one": "bar"}', { onWarning() {} })).toBe('{"one":"bao="}');
  });

  it.each([
    ["foo", '{"text": "foo"}'],
    [UUID, `{"uuid": "${UUID}"}`],
    ["deadbeef", '{"hex": "deadbeef"}'],
  ])("%s has the quick fix %s", async (value, cured) => {
    const text = `{"one": "${value}"}`;
    const [fault] = (await readBody(type, text, schema, { variables: [] })).faults;
    expect(applyEdits(text, fault.quickFixes[0].edits)).toBe(`{"one": ${cured}}`);
  });

  it.each(["", "Zm9v", "YmFy", "aGk", "AAAA", "AAAAAAAB", "AQID", "////", "3q2+7w", "5L2g5aW9"])(
    "%j gets no warning",
    async (value) => expect(await warningsOf(value)).toEqual([]),
  );

  it("no digest or id gets a warning, in either alphabet", async () => {
    for (let count = 0; count < 600; count++) {
      const bytes = createHash("sha512").update(String(count)).digest();
      const value = bytes.toString(count % 2 ? "base64" : "base64url", 0, 12 + (count % 53));
      expect(await warningsOf(value), value).toEqual([]);
    }
  });

  it("no base64 of a word gets a warning", async () => {
    const property = fc.asyncProperty(fc.stringMatching(/^[\w/.-]{1,20}$/), async (word) => {
      expect(await warningsOf(Buffer.from(word).toString("base64"))).toEqual([]);
    });
    await fc.assert(property, { seed: 16, numRuns: 300 });
  });
});

describe("in the editor", () => {
  it("shows what base64 and hex decode to", async () => {
    const text = '{"many": ["Zm9v", "AAE=", {"hex": "6869"}, {"text": "a"}, ""]}';
    const { decoded } = await checkBody(bodyOf(text));
    expect(decoded.map((one) => one.text)).toEqual(['"foo"', "2 bytes: 00 01", '"hi"']);
  });

  it.each([
    '{"one": |}',
    '{"many": [|]}',
    '{"named": {"a": |}}',
    '{"wrapped": "|"}',
    '{"one": {|}}',
  ])("offers the forms at %s", async (marked) => {
    const found = await completeAt(bodyOf(marked.replace("|", "")), marked.indexOf("|"));
    const labels = found.suggestions.map(({ label }) => label);
    expect(labels.slice(0, 4)).toEqual(["text", "hex", "uuid", "file"]);
  });

  it("opens a method with text to fill in, and leaves --template as it was", () => {
    expect(starterBody(type)).toContain('"one": {"text": ""}');
    expect(exampleBody(type)).toContain('"one": ""');
  });

  it("formats a form on one line", () => {
    const text = '{"one":{"text":"a"}}';
    expect(formatBody(text, parseBody(text, "json"), "json")).toBe('{\n  "one": {"text": "a"}\n}');
  });
});
