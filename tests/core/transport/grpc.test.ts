import { once } from "node:events";
import { connect, createServer } from "node:net";
import { Readable } from "node:stream";
import { promisify } from "node:util";
import { gunzipSync } from "node:zlib";
import { Server, ServerCredentials } from "@grpc/grpc-js";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { createQueue } from "#main/core/queue.ts";
import type { CallKind } from "#main/core/transport/call.ts";
import { requestHeaders } from "#main/core/transport/request-headers.ts";
import { STATUS } from "#main/core/transport/status.ts";
import { callOnce, explainedChannel, gather, valuesOf } from "#support/wire-calls.ts";
import { GRPC_HEAD, listen, respond, startHttp2 } from "#support/wire-servers.ts";
import { frame } from "#support/wire.ts";

const bytes = (...texts: string[]) => texts.map((text) => Buffer.from(text));
const same = (message: Buffer) => message;

async function startGrpcJs() {
  const server = new Server();
  const handlers = {
    unary: (call: any, done: any) => done(null, call.request),
    serverStream: (call: any) => Readable.from([call.request, call.request]).pipe(call),
    clientStream: async (call: any, done: any) => done(null, Buffer.concat(await call.toArray())),
    bidi: (call: any) => call.pipe(call),
  };
  for (const [type, handler] of Object.entries(handlers))
    server.register(`/t.S/${type}`, handler, same, same, type);
  const port = await promisify(server.bindAsync.bind(server))(
    "127.0.0.1:0",
    ServerCredentials.createInsecure(),
  );
  onTestFinished(() => server.forceShutdown());
  return `127.0.0.1:${port}`;
}

describe("calls", () => {
  const cases: [CallKind, string, string[], string[]][] = [
    ["unary", "unary", ["a"], ["a"]],
    ["server-stream", "serverStream", ["a"], ["a", "a"]],
    ["client-stream", "clientStream", ["a", "", "b"], ["ab"]],
    ["bidi", "bidi", ["a", "", "b"], ["a", "", "b"]],
  ];
  it.each(cases)("carry a %s call, with and without gzip", async (kind, name, sent, received) => {
    const address = await startGrpcJs();
    for (const compression of ["none", "gzip"] as const) {
      const result = await callOnce(
        { address },
        { method: `t.S/${name}`, kind, compression, messages: bytes(...sent) },
      );
      expect(result).toMatchObject({ texts: received, status: { code: 0 } });
    }
  });

  it("let each reply of a bidirectional call prompt the next request", async () => {
    const messages = createQueue<Uint8Array>();
    messages.push(Buffer.from("x"));
    const onEvent = (event: any) => {
      if (event.type !== "received") return;
      if (event.messages[0].length === 3) messages.end();
      else messages.push(Buffer.from(`${event.messages[0]}x`));
    };
    const result = await callOnce(
      { address: await startGrpcJs() },
      { method: "t.S/bidi", kind: "bidi", messages },
      { onEvent },
    );
    expect(result.texts).toEqual(["x", "xx", "xxx"]);
  });

  it("really compress, and say so", async () => {
    const { address } = await startHttp2(async (stream, headers) => {
      const [body] = await once(stream, "data");
      respond(stream).end(
        frame(0, `${headers["grpc-encoding"]} ${body[0]} ${gunzipSync(body.subarray(5))}`),
      );
    });
    expect(
      (await callOnce({ address }, { compression: "gzip", messages: bytes("hi") })).texts,
    ).toEqual(["gzip 1 hi"]);
  });

  it("end at the deadline, which the server is told", async () => {
    let timeout: unknown;
    const { address } = await startHttp2((stream, headers) => {
      timeout = headers["grpc-timeout"];
      respond(stream).write(frame(0, "early"));
    });
    const channel = explainedChannel({ address });
    const stop = new AbortController();
    await gather(
      channel,
      {},
      { signal: stop.signal, onEvent: (event) => event.type === "received" && stop.abort() },
    );
    const result = await gather(channel, { deadline: 0.4 });
    expect(result).toMatchObject({ texts: ["early"], status: { code: STATUS.DEADLINE_EXCEEDED } });
    expect(timeout).toMatch(/^([1-3]?\d?\d|400)m$/);
  });

  it("are cancelled on the server by an abort, by leaving the loop, and by a throwing source", async () => {
    const resets: number[] = [];
    const { address } = await startHttp2((stream) => {
      respond(stream.resume())
        .on("close", () => resets.push(stream.rstCode))
        .write(frame(0, "a"));
    });
    const channel = explainedChannel({ address });
    const stop = new AbortController();
    const aborted = await gather(
      channel,
      {},
      { signal: stop.signal, onEvent: (event) => event.type === "received" && stop.abort() },
    );
    expect(aborted).toMatchObject({ texts: ["a"], status: { code: STATUS.CANCELLED } });
    await gather(
      channel,
      {},
      { onEvent: (event) => event.type === "received" && Promise.reject(new Error("left")) },
    );
    const headed = withResolvers();
    async function* failing() {
      yield Buffer.from("a");
      await headed.promise;
      throw new Error("no more");
    }
    const thrown = await gather(
      channel,
      { kind: "bidi", messages: failing() },
      { onEvent: (event) => event.type === "headers" && headed.resolve(0) },
    );
    expect(thrown.error?.message).toBe("no more");
    await vi.waitFor(() => expect(resets).toEqual([8, 8, 8]));
  });

  it.each(["grpc", "connect"] as const)(
    "never look finished when a %s client stream is cancelled",
    async (protocol) => {
      const stop = new AbortController();
      const server = await startHttp2((stream) => stream.once("data", () => stop.abort()));
      const chunks: Buffer[] = [];
      const relay = await listen(
        createServer((client) => {
          client.on("data", (chunk) => chunks.push(chunk));
          client.pipe(connect(server.port, "127.0.0.1").on("error", () => {})).pipe(client);
        }),
      );
      const messages = createQueue<Uint8Array>();
      messages.push(Buffer.from("half"));
      await gather(
        explainedChannel({ address: `grpc://${relay.address}`, protocol }),
        { kind: "client-stream", messages },
        { signal: stop.signal },
      );
      await vi.waitFor(() =>
        expect(framesOfCall(Buffer.concat(chunks))).toEqual(["HEADERS", "DATA", "RST_STREAM"]),
      );
    },
  );

  it("keep the status of a server that ends while the client still sends", async () => {
    const { address } = await startHttp2((stream) => {
      stream.respond(
        { ...GRPC_HEAD, "grpc-status": "7", "grpc-message": "a%2Fb %E2%9C%93 100%" },
        { endStream: true },
      );
    });
    function* endless() {
      for (;;) yield Buffer.alloc(100_000);
    }
    const result = await callOnce({ address }, { kind: "client-stream", messages: endless() });
    expect(result.status).toEqual({ code: 7, message: "a/b ✓ 100%" });
  });
});

/** The names of the HTTP/2 frames that a client sent on its first stream. */
function framesOfCall(sent: Buffer) {
  const names: string[] = [];
  for (let at = 24; at < sent.length; at += 9 + sent.readUIntBE(at, 3)) {
    const name = ["DATA", "HEADERS", "PRIORITY", "RST_STREAM"][sent[at + 3]];
    if (sent.readUInt32BE(at + 5) === 1) names.push(sent[at + 4] & 1 ? `${name} END_STREAM` : name);
  }
  return names;
}

function withResolvers() {
  let resolve!: (value: unknown) => void;
  return { promise: new Promise((settle) => (resolve = settle)), resolve };
}

describe("metadata", () => {
  it("goes out with its repeats, as the preview says, and -bin values padded or not", async () => {
    const { address } = await startHttp2();
    const pairs = [
      ["X-A", "1"],
      ["x-a", " 2 "],
      ["k-bin", "/w=="],
      ["k-bin", "_w"],
      ["__proto__", "p"],
      ["user-agent", "mine/1"],
    ];
    const metadata = pairs.map(([name, value]) => ({ name, value }));
    const { raw } = JSON.parse((await callOnce({ address }, { metadata })).texts[0]);
    const sent = raw.flatMap((name: string, at: number) =>
      at % 2 ? [] : [{ name, value: raw[at + 1].replace(/ grpc-node.*/, "") }],
    );
    expect(valuesOf(sent, "x-a")).toEqual(["1", "2"]);
    expect(valuesOf(sent, "k-bin")).toEqual(["/w", "/w"]);
    const preview = requestHeaders(
      { address },
      { method: "test.Wire/Call", kind: "unary", metadata },
    );
    expect(sent).toEqual(expect.arrayContaining(preview));
    expect(sent).toHaveLength(preview.length + [":method", ":scheme"].length);
  });

  it("comes back with its repeats and its exact bytes", async () => {
    const extra = {
      "x-r": ["a, b", "c"],
      "t-bin": ["//4", "gA==,AA"],
      "x-u": Buffer.from("é").toString("latin1"),
    };
    const { address } = await startHttp2((stream) =>
      respond(stream, { "grpc-status": "0", ...extra }, extra).end(),
    );
    const { headers, trailers } = await callOnce({ address });
    for (const entries of [headers, trailers]) {
      expect(valuesOf(entries, "x-r")).toEqual(["a, b", "c"]);
      expect(valuesOf(entries, "t-bin")).toEqual(["//4=", "gA==", "AA=="]);
      expect(valuesOf(entries, "x-u")).toEqual(["é"]);
    }
  });

  it.each([
    ["a b", "v", "not a metadata name"],
    ["x", "secret\r\nevil: 1", "cannot carry"],
    ["x-bin", "secret!", "not base64"],
    ["host", "secret", "cannot be sent"],
    ["authorization", "secret", "given twice"],
  ])("refuses %s before connecting, without repeating its value", async (name, value, words) => {
    const { address, seen } = await startHttp2();
    const { error } = await callOnce(
      { address },
      {
        metadata: [
          { name: "authorization", value: "a" },
          { name, value },
        ],
      },
    );
    expect(error).toMatchObject({ code: "metadata", message: expect.stringContaining(words) });
    expect(JSON.stringify(error)).not.toContain("secret");
    expect(seen.connections).toBe(0);
  });
});
