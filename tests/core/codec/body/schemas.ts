import { encodeBody } from "#main/core/codec/body/encode.ts";
import { createPrinter } from "#main/core/codec/print/message.ts";
import { schemaOf } from "#support/schema.ts";
import { EVERYTHING } from "#support/wire.ts";

export const PROTOS = {
  "lab.proto": EVERYTHING,
  "old.proto": `syntax = "proto2";
    package old;
    import "lab.proto";
    enum Size { SMALL = 0; LARGE = 2; HUGE = 3 [deprecated = true]; }
    message Old {
      required int32 id = 1;
      optional string name = 2 [default = "anon"];
      optional group Extra = 3 { optional sint32 depth = 1; }
      repeated group Part = 4 { optional bytes data = 1; }
      repeated int64 loose = 5;
      repeated fixed32 tight = 6 [packed = true];
      optional Size size = 7;
      optional bool gone = 8 [deprecated = true];
      map<uint32, Size> sizes = 9;
      oneof choice { double real = 10; lab.Leaf leaf = 11; }
      extensions 100 to 199;
    }
    extend Old { optional string note = 100; repeated int32 marks = 101; optional lab.Leaf tag = 102; }
    message Batch { repeated Old items = 1; }`,
  "new.proto": `edition = "2023";
    package fresh;
    message Fresh {
      int32 explicit = 1;
      int32 implicit = 2 [features.field_presence = IMPLICIT];
      string needed = 3 [features.field_presence = LEGACY_REQUIRED];
      Inner delimited = 4 [features.message_encoding = DELIMITED];
      repeated Inner many = 5 [features.message_encoding = DELIMITED];
      repeated sint64 expanded = 6 [features.repeated_field_encoding = EXPANDED];
      repeated float packed = 7;
      map<string, Inner> named = 8;
      message Inner { uint64 count = 1; }
    }
    message Batch { repeated Fresh items = 1; }`,
  "shop.proto": `syntax = "proto3";
    package shop;
    import "buf/validate/validate.proto";
    import "google/api/field_behavior.proto";
    import "google/protobuf/any.proto";
    import "google/protobuf/timestamp.proto";
    message Cart {
      // Who is buying.
      string owner_email = 1 [(buf.validate.field).string.email = true];
      repeated Line lines = 2 [(buf.validate.field).repeated.min_items = 2];
      Speed speed = 3 [(buf.validate.field).enum = {not_in: [0]}];
      oneof pay { string card = 4; string voucher = 5; }
      Cart parent = 6;
      google.protobuf.Timestamp due = 7;
      google.protobuf.Any extra = 8;
      map<string, Speed> speeds = 9;
      string id = 10 [(google.api.field_behavior) = OUTPUT_ONLY];
      bool rush = 11 [deprecated = true];
    }
    message Line {
      string sku = 1 [(buf.validate.field).string = {prefix: "S-", min_len: 5}];
      uint64 count = 2 [(buf.validate.field).uint64 = {gt: 3, lte: 10}];
      double share = 3 [(buf.validate.field).double = {gt: 0, lt: 1}];
    }
    enum Speed {
      SPEED_UNSPECIFIED = 0;
      // Next day.
      SPEED_FAST = 1;
    }`,
};

export const schema = await schemaOf(PROTOS);

export const typeOf = (name: string) => schema.registry.getMessage(name);

/** What a server reads from a body, as one line of JSON for each message. */
export async function sent(name: string, text: string, options = {}) {
  const { print } = createPrinter(typeOf(name), schema, { indent: 0 });
  const messages = await encodeBody(typeOf(name), text, schema, options);
  return (await Promise.all(messages.map(async (one) => print(one)))).join("\n");
}
