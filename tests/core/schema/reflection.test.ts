import { create } from "@bufbuild/protobuf";
import { FileDescriptorProtoSchema } from "@bufbuild/protobuf/wkt";
import { afterEach, describe, expect, test, vi } from "vitest";
import { fingerprintOf } from "#main/core/schema/changes.ts";
import { filesAnswer, NOT_FOUND, reflect, reflectionServer } from "#support/reflection.ts";
import { descriptorsOf } from "#support/schema.ts";
import { tempFolder } from "#support/temp.ts";

const PROTOS = {
  "types.proto": `syntax = "proto3"; package shop; message Item { int64 id = 1; }`,
  "a.proto": `syntax = "proto3"; package shop; import "types.proto";
    message Order { Item item = 1; } service A { rpc Get(Order) returns (Item); }`,
  "b.proto": `syntax = "proto3"; package shop; message Ping {} service B { rpc Go(Ping) returns (Ping); }`,
  "base.proto": `syntax = "proto2"; package shop; message Base { extensions 10 to 20; }`,
  "more.proto": `syntax = "proto2"; package shop; import "base.proto";
    extend Base { optional string tag = 10; optional int32 rank = 11; }`,
};
const FILES = descriptorsOf(PROTOS);
const copy = (name) => structuredClone(FILES.find((file) => file.name === name));
const itemFields = async (schema) =>
  (await schema.method("shop.A/Get")).input.fields[0].message.fields.map(({ name }) => name);
const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

afterEach(() => vi.useRealTimers());

describe("versions", () => {
  test.each(["v1", "v1alpha"])("a server with %s alone loads", async (version) => {
    const { address } = await reflectionServer({ files: FILES, versions: [version] });
    const schema = await reflect(address);
    expect(await schema.serviceNames()).toEqual(["shop.A", "shop.B"]);
    expect(schema.source.reflection).toBe(version);
  });

  test("a server with neither says so, and offers files", async () => {
    const error = await failure(reflect((await reflectionServer({ versions: [] })).address));
    expect(error.message).toContain("does not offer reflection");
    expect(error.fix).toContain(".proto files");
  });

  test("files serve alone beside a server with neither", async () => {
    const { address } = await reflectionServer({ versions: [] });
    const schema = await reflect(address, {
      settings: { protos: [tempFolder(PROTOS)], reflect: true },
    });
    expect(await itemFields(schema)).toEqual(["id"]);
    expect(schema.notes()[0].message).toContain("does not offer reflection");
  });

  test("v1alpha is remembered, and v1 is tried again after an hour", async () => {
    const { address, streams } = await reflectionServer({ files: FILES, versions: ["v1alpha"] });
    await reflect(address);
    await reflect(address);
    expect(streams).toEqual(["v1", "v1alpha", "v1alpha"]);
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 3_601_000 });
    await reflect(address);
    expect(streams.slice(3)).toEqual(["v1", "v1alpha"]);
  });

  test("a schema that stays open tries v1 again after an hour too", async () => {
    const { address, streams } = await reflectionServer({ files: FILES, versions: ["v1alpha"] });
    const schema = await reflect(address);
    schema.close();
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 3_601_000 });
    await schema.method("shop.B/Go");
    expect(streams).toEqual(["v1", "v1alpha", "v1", "v1alpha"]);
  });
});

describe("fetching", () => {
  test("one method costs its own files alone, on one stream", async () => {
    const { address, requests, streams } = await reflectionServer({ files: FILES });
    expect(await itemFields(await reflect(address))).toEqual(["id"]);
    expect(requests).toEqual([
      { listServices: "*" },
      { fileContainingSymbol: "shop.A" },
      { fileByFilename: "types.proto" },
    ]);
    expect(streams).toHaveLength(1);
  });

  test("where a request must end before its answer, each round takes a stream", async () => {
    const { address, streams } = await reflectionServer({ files: FILES });
    expect(await itemFields(await reflect(address, { halfDuplex: true }))).toEqual(["id"]);
    expect(streams).toHaveLength(3);
  });

  test("requests do not wait for each other's answers", async () => {
    const { address } = await reflectionServer({
      files: FILES,
      answer({ fileContainingSymbol }, call) {
        if (fileContainingSymbol === "shop.A") return null;
        if (fileContainingSymbol === "shop.B") call.write(filesAnswer(copy("a.proto")));
      },
    });
    const services = await (await reflect(address)).services();
    expect(services.map(({ methods }) => methods[0].name)).toEqual(["Get", "Go"]);
  });

  test("files, extensions and an Any's type are fetched on demand, once", async () => {
    const { address, requests } = await reflectionServer({ files: FILES });
    const schema = await reflect(address);
    expect((await schema.find("base.proto")).messages[0].name).toBe("Base");
    expect(await schema.fetchExtensions("shop.Base")).toBe(true);
    expect(schema.extensionsOf("shop.Base").map(({ name }) => name)).toEqual(["tag", "rank"]);
    expect(schema.registry.getMessage("shop.Ping")).toBeUndefined();
    expect(await schema.fetchType("shop.Ping")).toBe(true);
    expect([await schema.fetchType("no.Such"), await schema.fetchType("no.Such")]).toEqual([
      false,
      false,
    ]);
    expect(requests.filter((each) => each.fileContainingSymbol === "no.Such")).toHaveLength(1);
  });

  test("reflection carries the metadata, and a refusal names the status", async () => {
    const { address } = await reflectionServer({
      files: FILES,
      answer(_, call) {
        if (call.metadata.get("x-key")[0] === "open") return undefined;
        call.emit("error", { code: 16, details: "no key" });
        return null;
      },
    });
    expect((await failure(reflect(address))).message).toContain("UNAUTHENTICATED: no key");
    const schema = await reflect(address, { metadata: [{ name: "x-key", value: "open" }] });
    expect(await itemFields(schema)).toEqual(["id"]);
  });

  test("the fingerprint follows the services' files, and not what else was fetched", async () => {
    const files = structuredClone(FILES);
    const { address } = await reflectionServer({ files });
    const schema = await reflect(address);
    const before = await fingerprintOf(schema);
    await schema.fetchType("shop.Base");
    expect(await fingerprintOf(schema)).toBe(before);
    files.find(({ name }) => name === "types.proto").messageType[0].field[0].name = "key";
    expect(await fingerprintOf(await reflect(address))).not.toBe(before);
  });
});

describe("faulty descriptors", () => {
  const renamed = (file, name) => Object.assign(file, { name });
  test.each([
    [
      "out of order and repeated",
      () => [copy("types.proto"), copy("a.proto"), copy("types.proto")],
    ],
    ["misnamed", () => [copy("a.proto"), renamed(copy("types.proto"), "src/main/types.proto")]],
    ["under one name", () => [copy("a.proto"), renamed(copy("types.proto"), "a.proto")]],
    ["without names", () => [renamed(copy("a.proto"), ""), renamed(copy("types.proto"), "")]],
    ["without imports", () => [Object.assign(copy("a.proto"), { dependency: [] })]],
    ["beside garbage", () => [Buffer.from([0xff, 0xff]), copy("a.proto")]],
  ])("files that come %s are linked by symbol", async (_, files) => {
    const { address } = await reflectionServer({
      files: FILES,
      answer: (request) => {
        if (request.fileByFilename) return NOT_FOUND;
        if (request.fileContainingSymbol === "shop.A") return filesAnswer(...files());
      },
    });
    expect(await itemFields(await reflect(address))).toEqual(["id"]);
  });

  test("an invalid field is left out, and named", async () => {
    const types = copy("types.proto");
    types.messageType[0].field.push({ ...types.messageType[0].field[0], name: "twin" });
    const schema = await reflect(
      (await reflectionServer({ files: [copy("a.proto"), types] })).address,
    );
    expect(await itemFields(schema)).toEqual(["id"]);
    expect(schema.notes()[0].message).toContain("shop.Item.twin");
  });

  test.each([
    ["not found", () => NOT_FOUND, "not-found", "has no description of shop.B"],
    [
      "the wrong kind of answer",
      () => ({ listServicesResponse: {} }),
      "protocol",
      "protocol error",
    ],
    [
      "a malformed descriptor",
      () => filesAnswer(Buffer.from([0x0a, 0x7f])),
      "protocol",
      "malformed",
    ],
    ["a malformed answer", () => Buffer.from([0x22, 0x7f]), "protocol", "malformed"],
    ["another file", () => filesAnswer(copy("base.proto")), "schema", "do not declare it"],
    [
      "the stream's end",
      (call) => (call.emit("error", { code: 13, details: "panic" }), null),
      "schema",
      "panic",
    ],
  ])("a service that gets %s shows why, and the others work", async (_, reply, code, words) => {
    const { address } = await reflectionServer({
      files: FILES,
      services: ["shop.B", "shop.A", "grpc.health.v1.Health"],
      answer: (request, call) =>
        request.fileContainingSymbol === "shop.B" ? reply(call) : undefined,
    });
    const schema = await reflect(address);
    const [health, a, b] = await schema.services();
    expect(health.methods.map(({ name }) => name)).toContain("Check");
    expect(a.methods).toHaveLength(1);
    expect(b.problem).toMatchObject({ code, message: expect.stringContaining(words) });
    expect(await itemFields(schema)).toEqual(["id"]);
    await expect(schema.method("shop.B/Go")).rejects.toThrow(words);
  });

  test("a missing file that only holds options gets a note", async () => {
    const files = descriptorsOf({
      "rules.proto": `syntax = "proto3"; import "google/protobuf/descriptor.proto";
        extend google.protobuf.FieldOptions { bool secret = 50001; }`,
      "s.proto": `syntax = "proto3"; package p; import "rules.proto";
        message M { string a = 1 [(secret) = true]; } service S { rpc Go(M) returns (M); }`,
    }).filter(({ name }) => name === "s.proto");
    const schema = await reflect((await reflectionServer({ files })).address);
    expect((await schema.method("Go")).input.fields).toHaveLength(1);
    expect(schema.notes()).toMatchObject([
      { level: "note", message: expect.stringContaining("rules.proto") },
    ]);
  });

  test("the user's files fill in what the server lacks", async () => {
    const { address } = await reflectionServer({ files: [copy("a.proto")] });
    await expect((await reflect(address)).method("Get")).rejects.toThrow("without shop.Item");
    const protos = [tempFolder({ "types.proto": PROTOS["types.proto"] })];
    const schema = await reflect(address, { settings: { protos, reflect: true } });
    expect(await itemFields(schema)).toEqual(["id"]);
    expect(schema.notes()).toEqual([]);
  });

  test("an unknown edition costs its file alone", async () => {
    const future = Object.assign(copy("b.proto"), { syntax: "editions", edition: 1900 });
    const { address } = await reflectionServer({
      files: [copy("a.proto"), copy("types.proto"), future],
    });
    const [a, b] = await (await reflect(address)).services();
    expect(a.problem).toBeUndefined();
    expect(b.problem.message).toMatch(/b\.proto.*edition/);
  });
});

describe("servers that never finish", () => {
  test("answers that were not asked for end the stream", async () => {
    const onEnd = vi.fn();
    const { address } = await reflectionServer({
      files: FILES,
      answer(_, call) {
        const flood = setInterval(() => call.write(NOT_FOUND), 1);
        call.on("cancelled", () => onEnd(clearInterval(flood)));
      },
    });
    const services = reflect(address).then(async (schema) => {
      await vi.waitFor(() => expect(onEnd).toHaveBeenCalled(), 5000);
      return schema.services();
    });
    await expect(services).rejects.toThrow("not asked for");
  });

  test("silence about one service leaves the others", async () => {
    const { address } = await reflectionServer({
      files: FILES,
      answer(request, call) {
        call.hangs ||= request.fileContainingSymbol === "shop.A";
        return call.hangs ? null : undefined;
      },
    });
    const [a, b] = await (await reflect(address, { timeout: 1 })).services();
    expect(a.problem.message).toContain("unanswered for 1 s");
    expect(b.methods).toHaveLength(1);
  });

  test("imports that never end are given up", async () => {
    let count = 0;
    const { address } = await reflectionServer({
      services: ["shop.A"],
      answer: ({ listServices, fileByFilename: name = "first.proto" }) =>
        listServices
          ? undefined
          : filesAnswer(
              create(FileDescriptorProtoSchema, { name, dependency: [`${count++}.proto`] }),
            ),
    });
    await expect((await reflect(address)).services()).rejects.toThrow("no end in sight");
  });

  test("silence runs out, and can be cancelled", async () => {
    const { address } = await reflectionServer({ answer: () => null });
    await expect(reflect(address, { timeout: 0.1 })).rejects.toThrow("unanswered for 0.1 s");
    expect((await failure(reflect(address, { signal: AbortSignal.timeout(50) }))).code).toBe(
      "cancelled",
    );
  });
});

test("the last schema serves offline, and says that it is a saved one", async () => {
  const { address, stop } = await reflectionServer({ files: FILES });
  await expect(reflect(address, { offline: "only" })).rejects.toThrow("has been saved");
  await (await reflect(address)).services();
  await (await reflect(address)).method("shop.B/Go");
  stop();
  expect((await failure(reflect(address))).code).toBe("connection");
  const schema = await reflect(address, { offline: "fallback" });
  expect(await itemFields(schema)).toEqual(["id"]);
  expect(schema.source.offline).toMatchObject({
    savedAt: expect.any(Number),
    reason: { code: "connection" },
  });
});
