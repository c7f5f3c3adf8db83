// Each expected text is what grpcurl 1.9.3 gives for the same input.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { declarationText } from "#main/cli/grpcurl/format/declarations.ts";
import { createFormatter } from "#main/cli/grpcurl/format/formatter.ts";
import { shortFloat } from "#main/cli/grpcurl/format/literals.ts";
import { asProtoJson } from "#main/cli/grpcurl/format/request.ts";
import { messageTemplate } from "#main/cli/grpcurl/template.ts";
import { encodeBody } from "#main/core/codec/body/encode.ts";
import { createPrinter } from "#main/core/codec/print/message.ts";
import { loadSchema } from "#main/core/schema/load.ts";
import { descriptorsOf, schemaOf, setOf } from "#support/schema.ts";
import { EVERYTHING, len } from "#support/wire.ts";

const schema = await schemaOf({
  "all.proto": EVERYTHING,
  "old.proto": `syntax = "proto2"; package old;
    import "google/api/annotations.proto";
    import "google/protobuf/struct.proto";
    service Shop {
      //Tight.
      rpc Get(Old) returns (Old) {
        option (google.api.http) = { get: "/v1/{name=shops/*}/things" additional_bindings { get: "/things/{name}" } };
        option deprecated = true;
      }
    }
    message Old {
      reserved "b", "a";
      reserved 20, 10 to 12;
      extensions 100 to 199, 1000 to max;
      optional double rate = 2 [default = 1.5, json_name = "r"];
      optional group Extra = 1 { optional sint32 depth = 1; }
      extend Old { optional string my_note = 100; }
    }
    message Form { map<int32, Form> parts = 1; optional google.protobuf.Value any = 2; }`,
});
const all = await schema.message("lab.All");

async function bytesOf(body: string, type = all, allowUnknown = false) {
  const text = (await asProtoJson(type, body, schema, allowUnknown)).join("\n");
  return (await encodeBody(type, text, schema))[0];
}
const sent = async (body: string) =>
  createPrinter(all, schema, { indent: 0 }).print(await bytesOf(body));
const printed = async (body: string, format = "json", type = all) =>
  createFormatter(type, schema, { format, emitDefaults: false }).print(await bytesOf(body, type));

describe("a request", () => {
  it.each([
    ['{"manyInt32": 1, "leaves": {"name": "a"}}', '{"manyInt32":[1],"leaves":[{"name":"a"}]}'],
    ['{"oneInt32": [1, 2]}', '{"oneInt32":2}'],
    ['{"took": "1h30m0.5s"}', '{"took":"5400.500s"}'],
    ['{"took": "-1.5us"}', '{"took":"-0.000001500s"}'],
    ['{"byId": [{"key": 1, "value": "a"}, {"key": 2}]}', '{"byId":{"1":"a","2":""}}'],
    ['{"oneBytes": "Zm9v\\nYmFy"}', '{"oneBytes":"Zm9vYmFy"}'],
    ['{"oneBool": "true", "oneInt32": "+007"}', '{"oneInt32":7,"oneBool":true}'],
    ['{"oneDouble": "inf", "oneFloat": ".5"}', '{"oneDouble":"Infinity","oneFloat":0.5}'],
    ['{"manyString": [null], "leaves": [null]}', '{"manyString":[""],"leaves":[{}]}'],
    ['{"word": "a", "number": 1}', '{"number":1}'],
    ['{"leaf": {"name": "a"}, "leaf": {"id": 1}}', '{"leaf":{"name":"a","id":"1"}}'],
    ['{"at": "2026-03-04T1:00:00.1234567891Z"}', '{"at":"2026-03-04T01:00:00.123456789Z"}'],
    ["null", "{}"],
  ])("%s is sent as %s", async (body, expected) => expect(await sent(body)).toBe(expected));

  it.each([
    '{"oneBytes": "foo"}',
    '{"oneBytes": {"text": "a"}}',
    '{"oneInt32": 1e2}',
    '{"mask": "a,b"}',
    '{"took": "5"}',
    '{"word": null}',
    '{"oneInt32": 1,}',
    "// Why.\n{}",
    "[{}]",
  ])("%s is refused", (body) => expect(sent(body)).rejects.toMatchObject({ code: "body" }));

  it("with a misspelt enum value is refused even where unknown fields are allowed", async () => {
    await expect(bytesOf('{"x": 1, "colour": "REDD"}', all, true)).rejects.toThrow(
      "does not have value named",
    );
  });
});

describe("a reply", () => {
  it.each([
    ['{"byId": {"10": "a", "-2": "b", "9": "c"}}', '{"byId":{"-2":"b","9":"c","10":"a"}}'],
    ['{"struct": {"z": 1500000, "a": null}}', '{"struct":{"a":null,"z":1500000}}'],
    ['{"manyDouble": [1500000, 123456, 0.00001]}', '{"manyDouble":[1.5e+06,123456,1e-05]}'],
    ['{"mask": {"paths": ["a_b"]}}', '{"mask":{"paths":["a_b"]}}'],
    ['{"oneString": "<é&>"}', '{"oneString":"\\u003cé\\u0026\\u003e"}'],
    [
      '{"any": {"@type": "x/lab.Leaf", "name": "n", "id": 1}}',
      '{"any":{"@type":"x/lab.Leaf","id":"1","name":"n"}}',
    ],
  ])("%s is printed as %s", async (body, expected) => {
    expect((await printed(body)).replace(/\s/g, "")).toBe(expected);
  });

  it("in text format has angle brackets, and a well-known type on one line", async () => {
    const body = '{"oneString": "é", "leaves": [{}], "byId": {"1": "a"}, "took": "1.5s"}';
    expect((await printed(body, "text")).split("\n")).toEqual([
      'one_string: "\\303\\251"',
      ...["leaves: <", "  ", ">"],
      ...["by_id: <", "  key: 1", '  value: "a"', ">"],
      ...["took: <", "  seconds:1 nanos:500000000 ", ">"],
    ]);
  });

  it("names an extension in camel case", async () => {
    const old = await schema.message("old.Old");
    expect(await printed('{"old.Old.my_note": "n"}', "json", old)).toContain('"[old.Old.myNote]"');
  });

  it("keeps a field's own name where the server sent no json_name", async () => {
    const files = descriptorsOf('syntax = "proto3"; message M { string by_id = 1; }');
    files[0].messageType[0].field[0].jsonName = "";
    const types = await loadSchema({}, { descriptors: [setOf(files)] });
    const options = { format: "json", emitDefaults: false };
    const formatter = createFormatter(await types.message("M"), types, options);
    expect(await formatter.print(len(1, "a"))).toBe('{\n  "by_id": "a"\n}');
  });

  it("has floats that read back as they were", () => {
    const double = fc.double({ noNaN: true, noDefaultInfinity: true });
    fc.assert(
      fc.property(double, (value) => Object.is(Number(shortFloat(value)), value)),
      { seed: 18 },
    );
  });
});

describe("describe", () => {
  const text = async (name: string) => declarationText(await schema.find(name), schema.registry);

  it("sorts a method's options, and breaks a long one", async () => {
    expect(await text("old.Shop.Get")).toBe(`// Tight.
rpc Get ( .old.Old ) returns ( .old.Old ) {
  option deprecated = true;
  option (.google.api.http) = {
    get: "/v1/{name=shops/*}/things",
    additional_bindings: [ { get: "/things/{name}" } ]
  };
}`);
  });

  it("sorts a message's members by kind, and then by number", async () => {
    expect(await text("old.Old")).toBe(`message Old {
  optional group Extra = 1 {
    optional sint32 depth = 1;
  }
  optional double rate = 2 [default = 1.500000, json_name = "r"];
  extensions 100 to 199, 1000 to max;
  extend .old.Old {
    optional string my_note = 100;
  }
  reserved 10 to 12, 20;
  reserved "a", "b";
}`);
  });

  it("has a template that stops where a message holds itself", async () => {
    const template = await messageTemplate(await schema.message("old.Form"), schema, "json");
    expect(JSON.parse(template)).toEqual({
      parts: { 0: { parts: {}, any: null } },
      any: { "google.protobuf.Value": "supports arbitrary JSON" },
    });
  });
});
