import { createServer as createHttp } from "node:http";
import { createSecureServer, createServer as createHttp2 } from "node:http2";
import { createServer as createHttps } from "node:https";
import { setTimeout as delay } from "node:timers/promises";
import { fromBinary, toBinary, create } from "@bufbuild/protobuf";
import { StringValueSchema } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError } from "@connectrpc/connect";
import { connectNodeAdapter } from "@connectrpc/connect-node";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { statusDetails } from "#main/core/codec/print/status.ts";
import type { Protocol } from "#main/core/settings.ts";

import { readEnvelopes } from "#main/core/transport/protocol/envelope.ts";
import { base64Decoder } from "#main/core/transport/protocol/grpc-web.ts";
import { makePki } from "#support/certificates.ts";
import { schemaOf } from "#support/schema.ts";
import { callOnce, explainedChannel, gather, valuesOf } from "#support/wire-calls.ts";
import { listen, startTunnel } from "#support/wire-servers.ts";
import { frame } from "#support/wire.ts";

const pki = await makePki();
const schema =
  await schemaOf(`syntax = "proto3"; package t; import "google/protobuf/wrappers.proto";
  message Text { string value = 1; }
  service S {
    rpc One(Text) returns (Text);
    rpc Down(Text) returns (stream Text);
    rpc Up(stream Text) returns (Text);
    rpc Both(stream Text) returns (stream Text);
  }`);
const service = (await schema.method("t.S/One")).parent;
const texts = (...values: string[]) =>
  values.map((value) => toBinary(StringValueSchema, create(StringValueSchema, { value })));
const valuesIn = ({ messages }: { messages: Buffer[] }) =>
  messages.map((message) => fromBinary(StringValueSchema, message).value);
const refusal = () =>
  new ConnectError("no ✓", Code.NotFound, { "x-why": "gone" }, [
    { desc: StringValueSchema, value: { value: "detail" } },
  ]);

const log: string[] = [];
const handler: any = connectNodeAdapter({
  requestPathPrefix: "/Team.Api",
  routes: (router) =>
    router.service(service, {
      async one({ value }: any, context: any) {
        if (value === "fail") throw refusal();
        if (value === "hang") await delay(60_000, 0, { signal: context.signal });
        context.responseHeader.set("x-head", context.requestHeader.get("x-ask") ?? "");
        context.responseTrailer.set("x-tail-bin", "//4");
        return { value: value === "big" ? "x".repeat(100_000) : value };
      },
      async *down({ value }: any, context: any) {
        context.signal.addEventListener("abort", () => log.push(`left ${value}`));
        yield* [{ value }, { value }];
        if (value === "fail") throw refusal();
        if (value === "hang") await delay(60_000, 0, { signal: context.signal });
      },
      async up(requests: any) {
        let value = "";
        for await (const request of requests) value += request.value;
        return { value };
      },
      both: (requests: any) => requests,
    } as any),
});

const mutual = {
  cert: pki.server.cert,
  key: pki.server.key,
  ca: pki.ca.cert,
  requestCert: true,
  rejectUnauthorized: true,
};
const SERVERS = {
  "HTTP/1.1": () => createHttp(handler),
  "HTTP/2": () => createHttp2(handler),
  "HTTP/1.1 with mTLS": () => createHttps(mutual, handler),
  "HTTP/2 with mTLS": () => createSecureServer(mutual, handler),
};

describe.each(Object.entries(SERVERS))("connect-node over %s", (name, createServer) => {
  async function start(protocol: Protocol) {
    const server = await listen(createServer());
    const settings = {
      address: `${server.address}/Team.Api`,
      protocol,
      tls: name.includes("TLS") ? pki.tls : {},
    };
    return { ...server, settings, channel: explainedChannel(settings) };
  }

  describe.each(["grpc-web", "connect"] as const)("in %s", (protocol) => {
    it("carries unary calls and server streams, with metadata and gzip, on a kept connection", async () => {
      const { channel, seen } = await start(protocol);
      const metadata = ["a", "b"].map((value) => ({ name: "x-ask", value }));
      const one = await gather(channel, { method: "t.S/One", metadata, messages: texts("hi") });
      expect([
        valuesIn(one),
        valuesOf(one.headers, "x-head"),
        valuesOf(one.trailers, "x-tail-bin"),
      ]).toEqual([["hi"], ["a, b"], ["//4="]]);
      await delay(20);
      const { connections } = seen;
      const long = "y".repeat(50_000);
      for (const [method, kind, count] of [
        ["t.S/One", "unary", 1],
        ["t.S/Down", "server-stream", 2],
      ] as const) {
        const result = await gather(channel, {
          method,
          kind,
          messages: texts(long),
          compression: "gzip",
        });
        expect([valuesIn(result), result.status?.code]).toEqual([Array(count).fill(long), 0]);
        await delay(20);
      }
      expect(seen.connections).toBe(connections);
    });

    it("gives an error's status, trailers and details, after the messages", async () => {
      const { channel } = await start(protocol);
      for (const [method, kind, count] of [
        ["t.S/One", "unary", 0],
        ["t.S/Down", "server-stream", 2],
      ] as const) {
        const {
          messages,
          status,
          headers = [],
          trailers = [],
        } = await gather(channel, { method, kind, messages: texts("fail") });
        expect([messages.length, status]).toEqual([count, { code: 5, message: "no ✓" }]);
        expect(valuesOf([...headers, ...trailers], "x-why")).toEqual(["gone"]);
        expect(await statusDetails(trailers, schema)).toEqual([
          { type: "google.protobuf.StringValue", json: expect.stringContaining("detail") },
        ]);
      }
      expect((await gather(channel, { method: "t.S/None" })).status?.code).toBe(12);
    });

    it("obeys the deadline, a cancel and the size limit, and tells a lost connection", async () => {
      const { channel, settings, sockets } = await start(protocol);
      const hang = { method: "t.S/Down", kind: "server-stream" as const, messages: texts("hang") };
      expect((await gather(channel, { ...hang, deadline: 0.1 })).status?.code).toBe(4);
      log.length = 0;
      const stop = new AbortController();
      const cancelled = await gather(channel, hang, {
        signal: stop.signal,
        onEvent: ({ type }) => type === "received" && stop.abort(),
      });
      expect(cancelled.status?.code).toBe(1);
      await vi.waitFor(() => expect(log).toContain("left hang"));
      const big = await callOnce(
        { ...settings, maxMessageBytes: 5000 },
        { method: "t.S/One", messages: texts("big") },
      );
      expect(big.error?.code).toBe("limit");
      const cut = await gather(channel, hang, {
        onEvent: ({ type }) => type === "received" && sockets.forEach((socket) => socket.destroy()),
      });
      expect([cut.messages.length > 0, cut.error?.detail.problem.kind]).toEqual([true, "lost"]);
    });

    it("goes through a proxy", async () => {
      const { settings, port } = await start(protocol);
      const { address: proxy, targets } = await startTunnel(port);
      expect(
        valuesIn(
          await callOnce({ ...settings, proxy }, { method: "t.S/One", messages: texts("hi") }),
        ),
      ).toEqual(["hi"]);
      expect(targets).toContain(`127.0.0.1:${port}`);
    });
  });

  it("carries a Connect client stream, and a bidirectional one only over HTTP/2", async () => {
    const { channel } = await start("connect");
    expect(
      valuesIn(
        await gather(channel, {
          method: "t.S/Up",
          kind: "client-stream",
          messages: texts("a", "b"),
        }),
      ),
    ).toEqual(["ab"]);
    const both = await gather(channel, {
      method: "t.S/Both",
      kind: "bidi",
      messages: texts("a", "b"),
    });
    expect(both.error?.code ?? valuesIn(both)).toEqual(
      name.includes("1.1") ? "protocol" : ["a", "b"],
    );
  });

  it("refuses a gRPC-Web call that sends a stream, before connecting", async () => {
    const { channel, seen } = await start("grpc-web");
    for (const kind of ["client-stream", "bidi"] as const)
      expect((await gather(channel, { kind })).error?.code).toBe("protocol");
    expect(seen.connections).toBe(0);
  });

  if (!name.includes("TLS")) return;
  it("explains a missing client certificate", async () => {
    const { settings } = await start("connect");
    expect(
      (await callOnce({ ...settings, tls: { ca: pki.tls.ca } })).error?.detail.problem.kind,
    ).toBe("client-wanted");
  });
});

describe("gRPC-Web over a plain server", () => {
  async function call(protocol: Protocol, type: string, pieces: (string | Buffer)[], headers = {}) {
    let request = "";
    const { address } = await listen(
      createHttp(async (incoming, response) => {
        request = `${incoming.headers["content-type"]} ${Buffer.concat(await incoming.toArray())}`;
        response.writeHead(200, { "content-type": type, ...headers });
        for (const piece of pieces) response.write(piece);
        response.end();
      }),
    );
    return {
      ...(await callOnce(
        { address, protocol },
        { kind: "server-stream", messages: [Buffer.from("hi")] },
      )),
      request,
    };
  }

  it("speaks its text form, with padding between the frames", async () => {
    const frames = [
      frame(0, "ab"),
      frame(0, "cde"),
      frame(0x80, "Grpc-Status: 3\r\ngrpc-message:a%20b\r\nx: 1\r\nx: 2\r\n"),
    ];
    const result = await call(
      "grpc-web-text",
      "application/grpc-web-text+proto",
      frames.map((one) => one.toString("base64")),
    );
    expect(result).toMatchObject({
      request: "application/grpc-web-text AAAAAAJoaQ==",
      texts: ["ab", "cde"],
      status: { code: 3, message: "a b" },
    });
    expect(valuesOf(result.trailers, "x")).toEqual(["1", "2"]);
  });

  it("takes a status among the headers, and tells a reply with none from a page", async () => {
    expect(
      (await call("grpc-web", "application/grpc-web", [], { "grpc-status": "7" })).status?.code,
    ).toBe(7);
    expect(await call("grpc-web", "application/grpc-web", [frame(0, "a")])).toMatchObject({
      texts: ["a"],
      error: { code: "reply" },
    });
    expect((await call("grpc-web", "text/html", ["<title>Hi</title>"])).error?.message).toContain(
      "this is not gRPC-Web",
    );
  });
});

it("reads the same frames wherever a body is cut", () => {
  const cuts = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });

  fc.assert(
    fc.property(
      fc.array(fc.uint8Array({ maxLength: 32, size: "max" }), { maxLength: 8 }),
      cuts,
      (payloads, sizes) => {
        function* pieces(bytes: Buffer) {
          for (let [at, turn] = [0, 0]; at < bytes.length; turn++)
            yield bytes.subarray(at, (at += sizes[turn % sizes.length]));
        }
        const frames = payloads.map((payload) => frame(0, payload));
        const read: Buffer[] = [];
        const [reader, decode] = [
          readEnvelopes({ limit: 100 }, (_, payload) => read.push(payload)),
          base64Decoder(),
        ];
        for (const piece of pieces(
          Buffer.from(frames.map((one) => one.toString("base64")).join("")),
        ))
          reader.push(decode(piece));
        expect([read, reader.isPartial()]).toEqual([
          payloads.map((payload) => Buffer.from(payload)),
          false,
        ]);
      },
    ),
  );
});
