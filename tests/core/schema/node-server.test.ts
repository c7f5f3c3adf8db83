import { join } from "node:path";
import { createFileRegistry, fromBinary, fromJson, toBinary, toJson } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { Server } from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { ReflectionService } from "@grpc/reflection";
import { describe, expect, test } from "vitest";
import { exportProtos } from "#main/core/schema/export/files.ts";
import { encodeProtoset } from "#main/core/schema/export/protoset.ts";
import { loadSchema } from "#main/core/schema/load.ts";
import { listen, reflect } from "#support/reflection.ts";
import { protosetOf } from "#support/schema.ts";
import { tempFolder } from "#support/temp.ts";

describe("a Node server", () => {
  const protos = {
    "common.proto": `syntax = "proto3"; package common;
      enum Level { LOW = 0; HIGH = 1; } message Tag { string tag_name = 1; }`,
    "node.proto": `syntax = "proto3"; package node.v1; import "common.proto";
      import "google/protobuf/struct.proto"; import "google/protobuf/timestamp.proto";
      import "google/protobuf/wrappers.proto"; import "google/protobuf/any.proto";
      message Labels { string a = 1; }
      message Doc {
        message Part { repeated Part parts = 1; }
        google.protobuf.Struct data = 1; google.protobuf.Timestamp made_at = 2;
        map<string, Labels> labels = 3; map<int64, common.Level> by_id = 4;
        map<string, google.protobuf.Value> extra_values = 5; repeated int32 sizes = 6;
        optional int32 zero = 7; oneof pick { string word = 8; common.Tag tag = 9; }
        Part part = 10; google.protobuf.Int64Value big = 11; int32 plain = 12;
        repeated common.Level levels = 13; google.protobuf.Any any = 14;
      }
      service Docs { rpc Put(Doc) returns (stream Doc); }`,
  };
  const body = {
    data: { a: [1, null, { b: "c" }] },
    madeAt: "2026-01-02T03:04:05Z",
    labels: { x: { a: "y" } },
    byId: { "9007199254740993": "HIGH" },
    extraValues: { k: true },
    sizes: [1, 2],
    zero: 0,
    tag: { tagName: "t" },
    part: { parts: [{}] },
    big: "5",
    plain: 0,
    levels: ["HIGH"],
    any: { "@type": "type.googleapis.com/common.Tag", tagName: "u" },
  };
  async function encode(schema) {
    const { input } = await schema.method("node.v1.Docs/Put");
    const { registry } = schema;
    const message = fromJson(input, body, { registry });
    return { bytes: toBinary(input, message), json: toJson(input, message, { registry }) };
  }

  test.each([true, false])("works as its files do, and exports (keepCase %s)", async (keepCase) => {
    const folder = tempFolder(protos);
    const server = new Server();
    new ReflectionService(loadSync(join(folder, "node.proto"), { keepCase })).addToServer(server);
    const schema = await reflect(await listen(server));
    const expected = await encode(await loadSchema({}, { descriptors: [protosetOf(protos)] }));
    expect(await encode(schema)).toEqual(expected);
    expect(schema.notes()).toEqual([]);

    const out = tempFolder();
    await exportProtos(schema, out);
    expect(await encode(await loadSchema({ protos: [out] }))).toEqual(expected);
    const { bytes } = await encodeProtoset(schema);
    const strict = createFileRegistry(fromBinary(FileDescriptorSetSchema, bytes));
    expect(strict.getService("node.v1.Docs").methods).toHaveLength(1);
  });
});
