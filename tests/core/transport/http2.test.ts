import { connect, createServer, type Socket } from "node:net";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import type { Protocol } from "#main/core/settings.ts";
import { FRAME, scanFrames } from "#main/core/transport/http/http2-frames.ts";
import { STATUS } from "#main/core/transport/status.ts";
import { startScripted, type Wire } from "#support/scripted-server.ts";
import { explainedChannel, gather, valuesOf } from "#support/wire-calls.ts";
import { listen, mirror, startHttp2 } from "#support/wire-servers.ts";
import { frame } from "#support/wire.ts";

const GRPC = { "content-type": "application/grpc" };

async function serve(script: (wire: Wire) => unknown, protocol: Protocol = "grpc") {
  const server = await startScripted("2", script);
  const channel = explainedChannel({ address: `grpc://${server.address}`, protocol });
  onTestFinished(() => (channel.close(), server.stop()));
  return { ...server, channel };
}

const endWith = (trailers) => (wire: Wire) => {
  wire.head(200, GRPC);
  wire.trailers(trailers);
};

it("reports the same frames wherever a connection's bytes are cut", () => {
  const anyFrame = fc.record({
    type: fc.nat(9),
    flags: fc.nat(255),
    id: fc.nat(2 ** 31 - 1),
    payload: fc.uint8Array({ maxLength: 300, size: "max" }),
  });
  const cuts = fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1 });
  const property = fc.property(fc.array(anyFrame), cuts, fc.nat(30), (frames, sizes, skipped) => {
    const parts = frames.flatMap(({ type, flags, id, payload }) => {
      const head = Buffer.of(0, 0, 0, type, flags, 0, 0, 0, 0);
      head.writeUIntBE(payload.length, 0, 3);
      head.writeUInt32BE(id, 5);
      return [head, payload];
    });
    const bytes = Buffer.concat([Buffer.alloc(skipped, 0xff), ...parts]);
    const seen = [];
    const scan = scanFrames(
      (...facts) => seen.push([...facts.slice(0, 3), [...facts[3]]]),
      skipped,
    );
    for (let [at, turn] = [0, 0]; at < bytes.length; turn++)
      scan(bytes.subarray(at, (at += sizes[turn % sizes.length])));
    const isKept = (type) => type === FRAME.RST_STREAM || type === FRAME.GOAWAY;
    expect(seen).toEqual(
      frames.map(({ type, flags, id, payload }) => [
        ...[type, flags, id],
        isKept(type) ? [...payload.subarray(0, 208)] : [],
      ]),
    );
  });
  fc.assert(property);
});

describe("a session that nghttp2 gives up on", () => {
  it.each([70_000, 108_000, 400_000])(
    "over a status message of %i bytes fails its calls, and is dropped",
    async (size) => {
      const { channel, sockets } = await serve(async (wire) => {
        if (wire.request[":path"] === "/t.S/Quiet") return wire.head(200, GRPC);
        endWith({ "grpc-status": "5", "grpc-message": "x".repeat(size) })(wire);
      });
      const results = await Promise.all([
        gather(channel, { method: "t.S/Quiet" }),
        gather(channel),
      ]);
      for (const { error } of results) expect(error?.message).toMatch(/over 64 KiB.*INTERNAL/);
      await vi.waitFor(() => expect(sockets.size).toBe(0));
    },
  );
});

describe("trailers", () => {
  it("arrive by the thousand, and with a status message just under 64 KiB", async () => {
    const message = "x".repeat(60_000);
    const many = Array.from({ length: 2000 }, (_, at) => `${at}`);
    const { channel } = await serve(
      endWith({ "grpc-status": "5", "grpc-message": message, "x-n": many }),
    );
    const { status, trailers } = await gather(channel);
    expect([status, valuesOf(trailers, "x-n")]).toEqual([{ code: 5, message }, many]);
  });

  it.skipIf(parseInt(process.versions.node) < 24)(
    "keep a status message that ends in a space",
    async () => {
      const { channel } = await serve(
        endWith({ "grpc-status": "5", "grpc-message": "no such user: " }),
      );
      expect((await gather(channel)).status?.message).toBe("no such user: ");
    },
  );

  it("cannot say OK with details that say otherwise", async () => {
    const details = Buffer.of(0x08, 5).toString("base64");
    const { channel } = await serve(
      endWith({ "grpc-status": "0", "grpc-status-details-bin": details }),
    );
    expect((await gather(channel)).error?.message).toContain("its details say NOT_FOUND");
  });

  it("hold when the server resets the stream or hangs up right after them", async () => {
    for (const then of [(wire: Wire) => wire.reset(8), (wire: Wire) => wire.cut()]) {
      const { channel } = await serve((wire) => {
        wire.head(200, GRPC);
        wire.data(frame(0, "a"));
        wire.trailers({ "grpc-status": "0" });
        then(wire);
      });
      const messages = (async function* () {
        yield Buffer.from("a");
        await new Promise(() => {});
      })();
      expect(await gather(channel, { kind: "bidi", messages })).toMatchObject({
        texts: ["a"],
        status: { code: 0 },
      });
    }
  });
});

describe("a compressed body", () => {
  const web = { "content-type": "application/grpc-web", "content-encoding": "gzip" };

  it("that is empty is an empty message in Connect", async () => {
    const head = { "content-type": "application/proto", "content-encoding": "gzip" };
    const { channel } = await serve((wire) => wire.head(200, head, true), "connect");
    expect(await gather(channel)).toMatchObject({ texts: [""], status: { code: 0 } });
  });

  it("cannot expand past the limit of a message", async () => {
    const bomb = gzipSync(Buffer.concat([Buffer.of(0, 0x7f, 0, 0, 0), Buffer.alloc(1e7)]));
    const { channel } = await serve((wire) => (wire.head(200, web), wire.data(bomb)), "grpc-web");
    expect((await gather(channel)).error?.code).toBe("limit");
  });

  it("reaches a slow reader whole", async () => {
    const message = frame(0, Buffer.alloc(1000));
    const messages = Buffer.alloc(message.length * 3000, message);
    const body = gzipSync(Buffer.concat([messages, frame(0x80, "grpc-status: 0")]));
    const { channel } = await serve(
      (wire) => (wire.head(200, web), wire.data(body, true)),
      "grpc-web",
    );
    const onEvent = () => new Promise((resolve) => setTimeout(resolve, 2));
    const result = await gather(channel, { kind: "server-stream" }, { onEvent });
    expect([result.messages.length, result.status?.code]).toEqual([3000, 0]);
  });
});

describe("a connection that has died with no sign", () => {
  async function relayed() {
    const server = await startHttp2(mirror);
    const links: Socket[] = [];
    const relay = await listen(
      createServer((client) => {
        const upstream = connect(server.port, "127.0.0.1").on("error", () => {});
        client.pipe(upstream).pipe(client);
        links.push(client);
      }),
    );
    const channel = explainedChannel({ address: `grpc://${relay.address}` });
    onTestFinished(() => channel.close());
    expect((await gather(channel)).status?.code).toBe(0);
    const sever = () => links.forEach((client) => client.unpipe());
    return { channel, sever, seen: relay.seen, paths: server.paths };
  }

  function sleepForAMinute() {
    const { now } = Date;
    const clock = vi.spyOn(Date, "now").mockImplementation(() => now() + 60_000);
    onTestFinished(() => clock.mockRestore());
  }

  it("costs no call after the laptop has slept", async () => {
    const { channel, sever, seen, paths } = await relayed();
    sever();
    sleepForAMinute();
    expect((await gather(channel)).status?.code).toBe(0);
    expect([seen.connections, paths.length]).toEqual([2, 2]);
  });

  it("is dropped once a call has got nothing at all from it", async () => {
    const { channel, sever, seen } = await relayed();
    sever();
    expect((await gather(channel, { deadline: 0.1 })).status?.code).toBe(STATUS.DEADLINE_EXCEEDED);
    expect([(await gather(channel)).status?.code, seen.connections]).toEqual([0, 2]);
  });

  it("is told from one that lives, which is kept", async () => {
    const { channel, seen } = await relayed();
    sleepForAMinute();
    expect([(await gather(channel)).status?.code, seen.connections]).toEqual([0, 1]);
  });
});
