import { describe, expect, it } from "vitest";
import { checkBody } from "#main/core/codec/body/assist/check.ts";
import { encodeBody } from "#main/core/codec/body/encode.ts";
import { exampleBody, starterBody } from "#main/core/codec/body/example.ts";
import { findVariables } from "#main/core/workspace/variables/template.ts";
import { fillInBody } from "#main/engine/editor/body.ts";
import { schemaOf } from "#support/schema.ts";
import { PROTOS } from "./schemas.ts";

const schema = await schemaOf({
  ...PROTOS,
  "rules.proto": `syntax = "proto3";
    package rules;
    import "buf/validate/validate.proto";
    import "google/api/field_behavior.proto";
    import "google/protobuf/struct.proto";
    enum Filter { NOPUT = 0; NODELETE = 1; }
    message Create { bytes key = 1; repeated Filter filters = 2; }
    message Watch { oneof request { Create create = 1; int64 cancel = 2; } string note = 3; }
    message Loose {
      int32 size = 1 [(buf.validate.field).int32 = {gte: 0, lte: 9, example: 5}];
      string email = 2 [(buf.validate.field).ignore = IGNORE_IF_ZERO_VALUE, (buf.validate.field).string.email = true];
      optional string name = 3 [(buf.validate.field).string.min_len = 3];
      string mode = 4 [(buf.validate.field).string = {in: ["fast", ""]}];
      string digits = 5 [(buf.validate.field).string.pattern = "^[0-9]*$"];
      repeated string tags = 6 [(buf.validate.field).repeated.items.string.min_len = 1];
      google.protobuf.Value value = 7;
      optional google.protobuf.NullValue nothing = 8;
    }
    message Strict {
      option (buf.validate.message).oneof = {fields: ["left", "right"], required: true};
      Book book = 1 [(google.api.field_behavior) = REQUIRED];
      string sku = 2 [(buf.validate.field).string = {pattern: "^[A-Z]+$", example: "NUT"}];
      oneof target { option (buf.validate.oneof).required = true; Create one = 3; Create two = 4; }
      Create left = 5;
      Create right = 6;
      map<string, int32> pairs = 7 [(buf.validate.field).map.min_pairs = 1];
    }
    message Book { string title = 1 [(google.api.field_behavior) = REQUIRED]; string isbn = 2; }`,
});
const typeOf = (name: string) => schema.registry.getMessage(name);
const bodyOf = (name: string, text: string, language = "json") => ({
  ...{ text, language, type: typeOf(name), stream: false, schema },
  variables: findVariables(text, language),
});

describe.each(["json", "text"] as const)("the %s that a method opens with", (format) => {
  it.each(["lab.All", "rules.Watch", "rules.Create", "rules.Loose", "google.protobuf.Empty"])(
    "sends no byte of %s, which requires nothing",
    async (name) => {
      const text = starterBody(typeOf(name), { format });
      expect(await encodeBody(typeOf(name), text, schema, { format })).toMatchObject([
        { length: 0 },
      ]);
    },
  );

  it.each(["shop.Cart", "old.Old", "fresh.Fresh", "rules.Strict", "rules.Loose"])(
    "breaks no rule of %s",
    async (name) => {
      const text = starterBody(typeOf(name), { format });
      expect((await checkBody(bodyOf(name, text, format))).faults).toEqual([]);
    },
  );
});

it("an opening body names the top-level fields, and below them only what is required", () => {
  const opened = (name: string) => JSON.parse(starterBody(typeOf(name)));
  expect(opened("rules.Watch")).toEqual({ create: null, cancel: null, note: "" });
  expect(opened("rules.Strict")).toEqual({
    book: { title: "" },
    sku: "NUT",
    one: {},
    left: {},
    right: null,
    pairs: { key: 0 },
  });
});

describe("filling in everything", () => {
  const filled = (text: string, language?: string) =>
    fillInBody(bodyOf("rules.Watch", text, language));

  it.each(["", starterBody(typeOf("rules.Watch"))])("makes the whole example of %j", (text) => {
    expect(filled(text)).toBe(exampleBody(typeOf("rules.Watch"), { bytesAsText: true }));
  });

  it("keeps the values, variables and comments that were typed", () => {
    expect(filled('{"create": {"key": {{key}} /* mine */}, "cancel": null}')).toBe(
      '{"create": {"key": {{key}}, "filters": ["NOPUT"] /* mine */}, "note": ""}',
    );
  });

  it("keeps the member of a oneof that was chosen", () => {
    expect(filled('{"cancel": 7}')).toBe('{"cancel": 7, "note": ""}');
    expect(filled("cancel: 7", "text")).toBe('cancel: 7\nnote: ""');
  });

  it("refuses a body that it cannot read, and says where", () => {
    expect(() => filled('{\n"note" 1}')).toThrow(
      expect.objectContaining({ code: "body", place: expect.objectContaining({ line: 2 }) }),
    );
  });
});
