import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { guessContentType } from "#main/core/codec/captured/sniff.ts";
import { matchHost } from "#main/core/codec/captured/hosts.ts";
import { protobufDecoder } from "#main/core/codec/captured/protobuf-decoder.ts";
import { createDecoderRegistry } from "#main/core/codec/captured/registry.ts";
import { tempFolder } from "#support/temp.ts";
import { damaged, EVERYTHING, frame, hex, join, len, randomWire, varint } from "#support/wire.ts";

const protos = (text) => ({ protos: [tempFolder({ "test.proto": text })] });
const leafWith = (name) =>
  protos(`syntax = "proto3"; package lab; message Leaf { string ${name} = 1; }`);
const hosts = { "api.example.com": leafWith("exact"), "*.example.com": leafWith("wild") };
const builtIn = protobufDecoder({ schema: protos(EVERYTHING), hosts });
const registry = createDecoderRegistry([builtIn]);

async function decode(body, contentType = "application/x-protobuf", context = {}) {
  const { text, ...rest } = await registry.decode(body, contentType, context);
  return { json: JSON.parse(text), ...rest };
}

const [a, b] = [len(1, "a"), len(1, "b")];
const ok = frame(0x80, "Grpc-Status: 0\r\ngrpc-message:\r\n");
const base64 = (...chunks) => Buffer.from(chunks.map((one) => one.toString("base64")).join(""));

describe("the registry", () => {
  const own = {
    matches: (type) => type.includes("proto"),
    decode: () => ({ text: "own", contentType: "text/plain" }),
  };

  it("lets the first match decode, and the first that can encode", async () => {
    const both = createDecoderRegistry([own, builtIn]);
    expect(await both.decode(a, "Application/X-Protobuf; a=b")).toEqual({
      text: "own",
      contentType: "text/plain",
    });
    expect(await both.encode('{"1": "a"}', "application/x-protobuf")).toEqual(a);
  });

  it("tells no decoder from no encoder, and names the type", async () => {
    const failure = (code, type) => ({ code, message: expect.stringContaining(type) });
    await expect(registry.decode(a, "text/html")).rejects.toMatchObject(
      failure("no-decoder", "text/html"),
    );
    await expect(createDecoderRegistry([own]).encode("{}", "a/proto")).rejects.toMatchObject(
      failure("no-encoder", "a/proto"),
    );
  });
});

describe("a body", () => {
  it.each([
    ["application/grpc", join(frame(0, a), frame(1, gzipSync(b)))],
    ["APPLICATION/GRPC+PROTO ; charset=utf-8", join(frame(1, deflateSync(a)), frame(0, b))],
    ["application/grpc-web+proto", join(frame(0, a), frame(0, b), ok)],
    ["application/grpc-web-text", base64(frame(0, a), frame(0, b), ok)],
    [
      "application/connect+proto",
      join(frame(1, brotliCompressSync(a)), frame(0, b), frame(2, "{}")),
    ],
    [
      "application/connect+json",
      join(frame(0, '{"1":"a"}'), frame(0, '{"1":"b"}'), frame(2, "{}")),
    ],
  ])("of %s gives its messages, and its kind can be guessed", async (type, body) => {
    expect(await decode(body, type)).toMatchObject({
      json: [{ 1: "a" }, { 1: "b" }],
      contentType: "application/json",
      faults: [],
    });
    expect(await decode(body, guessContentType(body))).toEqual(await decode(body, type));
  });

  it.each([gzipSync, brotliCompressSync])("may be compressed as a whole", async (pack) => {
    expect((await decode(pack(a), "application/proto")).json).toEqual({ 1: "a" });
  });

  it("gives its trailers", async () => {
    expect((await decode(ok, "application/grpc-web")).trailers).toEqual([
      { name: "grpc-status", value: "0" },
      { name: "grpc-message", value: "" },
    ]);
    const end = frame(2, '{"error":{"code":"not_found"},"metadata":{"x-a":["1"]}}');
    expect((await decode(end, "application/connect+proto")).trailers).toEqual([
      { name: "error-code", value: "not_found" },
      { name: "x-a", value: "1" },
    ]);
  });

  it("with no schema tells messages, strings and bytes apart", async () => {
    const body = join(
      len(1, a),
      len(2, "hi"),
      len(3, hex("ff00")),
      varint(4, 1),
      varint(4, 2n ** 53n + 1n),
    );
    expect((await decode(body)).json).toEqual({
      1: { 1: "a" },
      2: "hi",
      3: { bytes: "/wA=" },
      4: [1, "9007199254740993"],
    });
  });
});

describe("names", () => {
  it.each([
    [{ type: "lab.Leaf" }, a, { name: "a" }],
    [{ method: "/api/v1/lab.Lab/Get?x=1", request: true }, a, { name: "a" }],
    [{ method: "lab.Lab/Get" }, varint(3, 1), { oneInt32: 1 }],
    [{ type: "lab.Leaf", host: "API.example.com:443" }, a, { exact: "a" }],
    [{ type: "lab.Leaf", host: "a.b.example.com" }, a, { wild: "a" }],
    [{ type: "lab.Leaf", host: "example.com" }, a, { name: "a" }],
  ])("come from %j", async (context, body, json) => {
    expect(await decode(body, undefined, context)).toMatchObject({ json, notes: [] });
  });

  it("come from the content type's parameter", async () => {
    expect((await decode(a, 'application/x-protobuf; messageType="lab.Leaf"')).json).toEqual({
      name: "a",
    });
  });

  it.each([
    [{ method: "/lab.Lab/Gte" }, a, { 1: "a" }, "Get"],
    [{ type: "lab.Leaf" }, len(1, varint(1, 200)), { 1: { 1: 200 } }, "lab.Leaf.name is not UTF-8"],
    [{ type: "lab.Batch" }, len(1, "text"), { 1: "text" }, "not a valid lab.Batch"],
    [{ type: "lab.Leaf" }, varint(1, 5), { 1: 5 }, "another wire type"],
  ])("give way to numbers, with a note, for %j", async (context, body, json, words) => {
    expect(await decode(body, undefined, context)).toMatchObject({
      json,
      notes: [expect.stringContaining(words)],
      faults: [],
    });
  });

  it("follow the nearest host pattern", () => {
    const patterns = ["*", "*.com", "*.example.com", "a.example.com:8443"];
    const found = ["a.example.com:8443", "a.example.com", "badexample.com", "x.test"].map((host) =>
      matchHost(patterns, host),
    );
    expect(found).toEqual(["a.example.com:8443", "*.example.com", "*.com", "*"]);
  });
});

describe("a damaged body", () => {
  const nested = join(varint(1, 1), len(2, varint(1, 7), len(2, "hello")));

  it.each([
    [
      "application/x-protobuf",
      nested.subarray(0, -2),
      { 1: 1, 2: { 1: 7 } },
      2,
      "needs 9 bytes and has 7",
    ],
    [
      "application/grpc",
      join(frame(0, a), frame(0, nested).subarray(0, 7)),
      [{ 1: "a" }, { 1: 1 }],
      8,
      "needs 13 bytes and has 2",
    ],
    [
      "application/grpc",
      join(frame(0, a), hex("00ffffffff")),
      [{ 1: "a" }, {}],
      8,
      "4,294,967,295 bytes",
    ],
    [
      "application/grpc",
      join(frame(0, hex("0801 0f")), frame(0, b)),
      [{ 1: 1 }, { 1: "b" }],
      7,
      "wire type 7",
    ],
    [
      "application/grpc",
      join(frame(1, "junk"), frame(0, b)),
      { 1: "b" },
      5,
      "marked as compressed",
    ],
    [
      "application/grpc",
      frame(1, gzipSync(a).subarray(0, -4)),
      { 1: "a" },
      5,
      "gzip data is cut short",
    ],
    ["application/grpc-web", join(frame(0, a), Buffer.from("<html>")), { 1: "a" }, 8, "0x3c"],
    [
      "application/grpc-web-text",
      join(base64(frame(0, a)), Buffer.from("!")),
      { 1: "a" },
      8,
      "character 13",
    ],
  ])(
    "of %s shows what could be read, and where the fault is",
    async (type, body, json, offset, words) => {
      const result = await decode(body, type);
      expect(result.json).toEqual(json);
      expect(result.faults).toEqual([{ offset, reason: expect.stringContaining(words) }]);
    },
  );

  it("is not decompressed past the limit", async () => {
    const member = gzipSync(Buffer.alloc(1 << 20));
    const { faults } = await decode(frame(1, join(...Array(257).fill(member))), "application/grpc");
    expect(faults).toEqual([{ offset: 5, reason: expect.stringContaining("limit of 256 MiB") }]);
  });

  it("shows what nests too deep as bytes, and reports groups that do", async () => {
    const nest = (levels) => (levels === 0 ? varint(1, 1) : len(1, nest(levels - 1)));
    expect((await registry.decode(nest(500), "application/proto")).text).toContain('"bytes"');
    const groups = join(varint(2, 1), Buffer.alloc(100, 0x0b), Buffer.alloc(100, 0x0c));
    expect(await decode(groups)).toMatchObject({
      json: { 2: 1 },
      faults: [{ reason: expect.stringContaining("100 levels") }],
    });
  });

  it("at random never throws, and its faults lie within it", async () => {
    const framed = fc
      .array(fc.tuple(fc.constantFrom(0, 0, 1, 2, 0x80), randomWire), { maxLength: 3 })
      .map((frames) =>
        join(
          ...frames.map(([flags, bytes]) => frame(flags, flags === 1 ? gzipSync(bytes) : bytes)),
        ),
      );
    const bodies = fc.oneof(fc.uint8Array(), damaged(framed), damaged(randomWire));
    const kinds = fc.constantFrom(
      "proto",
      "grpc",
      "grpc-web",
      "grpc-web-text",
      "connect+proto",
      "connect+json",
    );
    const property = fc.asyncProperty(
      bodies,
      kinds,
      fc.constantFrom(undefined, "lab.All"),
      async (body, kind, type) => {
        const { faults } = await decode(body, `application/${kind}`, { type });
        return faults.every(({ offset }) => offset >= 0 && offset <= body.length);
      },
    );
    await fc.assert(property, { numRuns: 1500 });
  });
});
