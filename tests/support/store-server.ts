// A schema with a value of every kind, and a server that answers with the messages of a test.
import { encodeBody } from "#main/core/codec/body/encode.ts";
import { startRawServer } from "./raw-server.ts";
import { schemaOf } from "./schema.ts";

const PROTO = `syntax = "proto3";
package store;
import "google/protobuf/any.proto";
import "google/protobuf/duration.proto";
import "google/protobuf/field_mask.proto";
import "google/protobuf/struct.proto";
import "google/protobuf/timestamp.proto";
import "google/protobuf/wrappers.proto";
service Store {
  rpc Get(Item) returns (Item);
  rpc Watch(Item) returns (stream Item);
  rpc Talk(stream Item) returns (stream Item);
}
enum State { STATE_UNSPECIFIED = 0; OPEN = 1; SHUT = 2; }
message Header { uint64 cluster_id = 1; uint64 member_id = 2; int64 revision = 3; string zone = 4; }
message Pair { bytes key = 1; bytes value = 2; sint32 version = 3; }
message Item {
  Header header = 1;
  string symbol = 2;
  bytes data = 3;
  repeated bytes chunks = 4;
  map<string, bytes> labels = 5;
  google.protobuf.BytesValue wrapped = 6;
  google.protobuf.Any extra = 7;
  repeated Pair pairs = 8;
  int64 count = 9;
  uint64 big = 10;
  double price = 11;
  float ratio = 12;
  State state = 13;
  google.protobuf.Timestamp at = 14;
  google.protobuf.Duration took = 15;
  map<int32, string> by_number = 16;
  map<bool, Pair> by_flag = 17;
  map<uint64, State> by_big = 18;
  google.protobuf.Struct json = 19;
  google.protobuf.FieldMask mask = 20;
  string namespace = 21;
  string message = 22;
  repeated double samples = 23;
  google.protobuf.Value loose = 24;
  bool in = 25;
}`;

let loading: ReturnType<typeof schemaOf> | undefined;

/** Bytes are passed on as they are, and anything else is a body. */
export async function encode(message: object | string, typeName = "store.Item") {
  if (message instanceof Uint8Array) return message;
  const schema = await (loading ??= schemaOf(PROTO));
  const body = typeof message === "string" ? message : JSON.stringify(message);
  return (await encodeBody(await schema.message(typeName), body, schema))[0];
}

export async function startStoreServer() {
  const server = await startRawServer(PROTO);
  let answered = 0;
  return {
    ...server,
    /** Waits for the next call, and gives it these replies. `more` gives further ones. */
    async answer(messages: (object | string)[], { end = true } = {}) {
      while (server.calls.length <= answered) await new Promise((done) => setTimeout(done, 5));
      const { reply, stream } = server.calls[answered++];
      async function more(...further: (object | string)[]) {
        for (const message of further) reply(await encode(message));
      }
      await more(...messages);
      if (end) stream.end();
      return { more };
    },
  };
}

/** One red pixel. */
export const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==",
  "base64",
);
