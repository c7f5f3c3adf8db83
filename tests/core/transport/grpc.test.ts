import { execFile } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:http2";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { Readable } from "node:stream";
import { setTimeout as delay } from "node:timers/promises";
import { promisify } from "node:util";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { gunzipSync, gzipSync } from "node:zlib";
import { Server, ServerCredentials } from "@grpc/grpc-js";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { createQueue } from "#main/core/queue.ts";
import type { CallKind } from "#main/core/transport/call.ts";
import { requestHeaders } from "#main/core/transport/request-headers.ts";
import { STATUS } from "#main/core/transport/status.ts";
import { startFrameServer } from "#support/frame-server.ts";
import { tempFolder } from "#support/temp.ts";
import { callOnce, explainedChannel, gather, valuesOf } from "#support/wire-calls.ts";
import { GRPC_HEAD, listen, mirror, respond, startHttp2 } from "#support/wire-servers.ts";
import { frame, varint } from "#support/wire.ts";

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

describe("a slow reader", () => {
  it("holds the server back, and then gets every message before a status that is not OK", async () => {
    const [count, message] = [20_000, frame(0, Buffer.alloc(1000))];
    let written = 0;
    const { address } = await startHttp2(async (stream) => {
      respond(stream, { "grpc-status": "10" });
      for (; written < count; written++) if (!stream.write(message)) await once(stream, "drain");
      stream.end();
    });
    let heldAt = 0;
    const onEvent = async (event: any) => {
      while (event.type === "headers" && (heldAt === 0 || heldAt !== written)) {
        heldAt = written;
        await delay(100);
      }
      await delay(5);
    };
    const result = await callOnce({ address }, { kind: "server-stream" }, { onEvent });
    expect(heldAt).toBeLessThan(count / 4);
    expect([result.messages.length, result.status?.code]).toEqual([count, 10]);
  });

  it.each(["grpc", "grpc-web"] as const)(
    "gets all that had arrived in %s before the connection was cut",
    async (protocol) => {
      const [count, message] = [500, frame(0, Buffer.alloc(1000))];
      const { address, sockets } = await startHttp2((stream, headers) => {
        stream.resume().respond({ ...GRPC_HEAD, "content-type": headers["content-type"] });
        stream.write(Buffer.alloc(count * message.length, message), () =>
          stream.session!.ping(() => stream.session!.destroy()),
        );
      });
      const onEvent = () => vi.waitUntil(() => sockets.size === 0, 10_000).then(() => delay(30));
      const result = await callOnce(
        { address: `grpc://${address}`, protocol },
        { kind: "server-stream" },
        { onEvent: ({ type }) => type === "headers" && onEvent() },
      );
      expect([result.messages.length, result.error?.code]).toEqual([count, "connection"]);
    },
  );

  it("does not hold up another call on the connection", async () => {
    const { address, seen } = await startHttp2((stream, headers, raw) =>
      headers[":path"] === "/t.S/Flood"
        ? respond(stream).write(Buffer.alloc(1005 * 8000, frame(0, Buffer.alloc(1000))))
        : mirror(stream, headers, raw),
    );
    const channel = explainedChannel({ address: `grpc://${address}` });
    const stop = new AbortController();
    const onEvent = async (event: any) => {
      if (event.type !== "headers") return;
      await delay(200);
      expect((await gather(channel)).status?.code).toBe(0);
      stop.abort();
    };
    const flood = await gather(channel, { method: "t.S/Flood" }, { signal: stop.signal, onEvent });
    expect([flood.error, flood.status?.code, seen.connections]).toEqual([
      undefined,
      STATUS.CANCELLED,
      1,
    ]);
  });
});

describe("a broken reply keeps what had arrived", () => {
  const first = frame(0, "first");
  const later = (act: (stream: any) => void) => (stream: any) =>
    respond(stream.resume()).write(first, () => stream.session.ping(() => act(stream)));
  it.each([
    [
      "a reset",
      later((stream) => stream.destroy(new Error("x"))),
      "connection",
      "RST_STREAM INTERNAL_ERROR",
    ],
    [
      "a GOAWAY with an error",
      later((stream) =>
        stream.session.goaway(
          constants.NGHTTP2_ENHANCE_YOUR_CALM,
          0,
          Buffer.from("too_many_pings"),
        ),
      ),
      "connection",
      'ENHANCE_YOUR_CALM, "too_many_pings"',
    ],
    [
      "no trailers",
      (stream: any) => (stream.respond(GRPC_HEAD), stream.end(first)),
      "reply",
      "no status",
    ],
    [
      "no grpc-status",
      (stream: any) => respond(stream, { a: "b" }).end(first),
      "reply",
      "no grpc-status",
    ],
    [
      "half a message",
      (stream: any) => respond(stream).end(Buffer.concat([first, first.subarray(0, 7)])),
      "reply",
      "middle of a message",
    ],
    [
      "unknown flags",
      (stream: any) => respond(stream).end(Buffer.concat([first, frame(4, "x")])),
      "reply",
      "flags 4",
    ],
    [
      "unnamed compression",
      (stream: any) => respond(stream).end(Buffer.concat([first, frame(1, "x")])),
      "reply",
      "compressed",
    ],
    [
      "broken gzip",
      (stream: any) =>
        respond(stream, undefined, { "grpc-encoding": "gzip" }).end(
          Buffer.concat([first, frame(1, "x")]),
        ),
      "reply",
      "not gzip",
    ],
    [
      "a message past the limit",
      (stream: any) => respond(stream).end(Buffer.concat([first, frame(0, Buffer.alloc(4097))])),
      "limit",
      "limit of 4 KiB",
    ],
    [
      "one that expands past it",
      (stream: any) =>
        respond(stream, undefined, { "grpc-encoding": "gzip" }).end(
          Buffer.concat([first, frame(1, gzipSync(Buffer.alloc(1e6)))]),
        ),
      "limit",
      "expands",
    ],
  ])("after %s", async (_, handler, code, words) => {
    const { address, paths } = await startHttp2(handler);
    const result = await callOnce({ address, maxMessageBytes: 4096 }, { kind: "server-stream" });
    expect(result).toMatchObject({
      texts: ["first"],
      error: { code, message: expect.stringContaining(words) },
    });
    expect(paths).toHaveLength(1);
  });

  it("after the server is killed", async () => {
    const server = await startFrameServer();
    const call = {
      method: "bench.Feed/Stream",
      kind: "server-stream" as const,
      messages: [varint(1, 1e9)],
    };
    const result = await callOnce({ address: server.address }, call, {
      onEvent: (event) => event.type === "received" && server.stop(),
    });
    expect(result.error).toMatchObject({
      code: "connection",
      message: expect.stringContaining("was lost"),
    });
    const numbers = result.messages.map((message) => message.readUInt32LE(message.length - 4));
    expect(numbers.length > 0 && numbers.every((number, at) => number === at + 1)).toBe(true);
  });
});

describe("connections", () => {
  it("let a call finish after a graceful GOAWAY, and open another for the next", async () => {
    const { address, seen } = await startHttp2((stream) => {
      respond(stream.resume()).write(frame(0, "a"));
      stream.session!.close();
      setTimeout(() => stream.end(frame(0, "b")), 30);
    });
    const channel = explainedChannel({ address: `grpc://${address}` });
    for (const connections of [1, 2]) {
      expect(await gather(channel)).toMatchObject({ texts: ["a", "b"], status: { code: 0 } });
      expect(seen.connections).toBe(connections);
    }
  });

  it("do not send a refused stream again", async () => {
    const { address, paths } = await startHttp2((stream) =>
      stream.close(constants.NGHTTP2_REFUSED_STREAM),
    );
    expect((await callOnce({ address })).error?.message).toContain("REFUSED_STREAM");
    expect(paths).toHaveLength(1);
  });

  it("reach a server that is back with the very next call", async () => {
    const before = await startHttp2();
    const channel = explainedChannel({ address: before.address });
    expect((await gather(channel)).status?.code).toBe(0);
    await before.stop();
    await delay(20);
    for (let failures = 0; failures < 5; failures++)
      expect((await gather(channel)).error?.detail.problem.kind).toBe("refused");
    await startHttp2(mirror, { at: before.port });
    expect((await gather(channel)).status?.code).toBe(0);
  });

  it("notice by keepalive that the server has gone silent", async () => {
    const server = await startHttp2((stream) => respond(stream).write(frame(0, "a")));
    let cut = () => {};
    const relay = await listen(
      createServer((client) => {
        const upstream = client.pipe(connect(server.port, "127.0.0.1").on("error", () => {}));
        upstream.pipe(client);
        cut = () => upstream.unpipe(client);
      }),
    );
    const result = await callOnce(
      { address: `grpc://${relay.address}`, keepalive: 0.05 },
      {},
      { onEvent: (event) => event.type === "received" && cut() },
    );
    expect(result).toMatchObject({
      texts: ["a"],
      error: { message: expect.stringContaining("keepalive ping got no answer") },
    });
  });

  it("are given up when the only call is cancelled while connecting", async () => {
    const { address, sockets } = await listen(createServer((socket) => socket.resume()));
    const stop = new AbortController();
    const result = gather(
      explainedChannel({ address: `grpc://${address}` }),
      {},
      { signal: stop.signal },
    );
    await vi.waitFor(() => expect(sockets.size).toBe(1));
    stop.abort();
    expect((await result).status?.code).toBe(STATUS.CANCELLED);
    await vi.waitFor(() => expect(sockets.size).toBe(0));
  });

  it("carry 1,000 calls in a row on one socket, with no growth in memory", async () => {
    setFlagsFromString("--expose-gc");
    const heap = () => (runInNewContext("gc")(), process.memoryUsage().heapUsed);
    const { address, seen, paths } = await startHttp2();
    const channel = explainedChannel({ address: `grpc://${address}` });
    const { signal } = new AbortController();
    const run = async (count: number) => {
      for (let done = 0; done < count; done++) await gather(channel, { deadline: 60 }, { signal });
      return heap();
    };
    await Promise.all([run(200), run(200), run(200)]);
    const [before, after] = [await run(0), await run(1000)];
    expect([paths.length, seen.connections]).toEqual([1600, 1]);
    // One call's state is several kilobytes, so keeping each would show as megabytes.
    expect(after - before).toBeLessThan(1_000_000);
  });

  it("do not keep a process alive", async () => {
    const { address } = await startHttp2();
    const script = `import { explainedChannel, gather } from "#support/wire-calls.ts";
      for (const protocol of ["grpc", "connect"]) {
        const { status, error } = await gather(explainedChannel({ address: "${address}", protocol, keepalive: 1 }), { deadline: 500 });
        console.log(status?.code ?? error.code);
      }`;
    const { stdout } = await promisify(execFile)(
      process.execPath,
      ["--import", "tsx", "--input-type=module", "-e", script],
      { timeout: 50_000 },
    );
    expect(stdout).toBe("0\nconnection\n");
  });

  it("go to sockets, abstract ones too, and to IPv6", async () => {
    const path = join(tempFolder(), "a b.sock");
    await startHttp2(mirror, { at: path });
    const addresses = [
      `unix://${path}`,
      `unix:${path}`,
      (await startHttp2(mirror, { host: "::1" })).address,
    ];
    if (process.platform === "linux") {
      await startHttp2(mirror, { at: `\0wirecall-${process.pid}` });
      addresses.push(`unix-abstract:wirecall-${process.pid}`, `unix:@wirecall-${process.pid}`);
    }
    for (const address of addresses)
      expect([address, (await callOnce({ address })).status?.code]).toEqual([address, 0]);
  });

  it("put the address's path before the method, with its letter case", async () => {
    const { address, paths } = await startHttp2();
    await callOnce({ address: `http://${address}/Team.Api/` });
    expect(paths).toEqual(["/Team.Api/test.Wire/Call"]);
  });
});
