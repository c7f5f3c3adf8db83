import { describe, expect, it, onTestFinished } from "vitest";
import { createQueue } from "#main/core/queue.ts";
import { startScripted, type Wire } from "#support/scripted-server.ts";
import { explainedChannel, gather } from "#support/wire-calls.ts";
import { frame } from "#support/wire.ts";

const [INTERNAL_ERROR, REFUSED_STREAM, ENHANCE_YOUR_CALM] = [2, 7, 11];
const GRPC = { "content-type": "application/grpc" };

/** Answers with the request's own messages. */
async function echo(wire: Wire) {
  const body = await wire.body;
  wire.head(200, GRPC);
  wire.data(body);
  wire.trailers({ "grpc-status": "0" });
}

/** A server that follows `first` for the first attempt, and `later` for the rest. */
async function serve(first: (wire: Wire) => unknown, later = echo) {
  const attempts: Wire[] = [];
  const server = await startScripted("2", (wire) =>
    (attempts.push(wire) > 1 ? later : first)(wire),
  );
  const channel = explainedChannel({ address: `grpc://${server.address}` });
  onTestFinished(() => (channel.close(), server.stop()));
  return { ...server, attempts, channel };
}

const messages = [Buffer.from("a")];

describe("a call that the server never began", () => {
  it.each<[string, (wire: Wire) => void, number]>([
    ["REFUSED_STREAM", (wire) => wire.reset(REFUSED_STREAM), 1],
    ["a graceful GOAWAY", (wire) => wire.goaway(0), 2],
    ["a GOAWAY with an error", (wire) => wire.goaway(0, ENHANCE_YOUR_CALM), 2],
    ["the second of two GOAWAYs", (wire) => (wire.goaway(2 ** 31 - 1), wire.goaway(0)), 2],
    ["a GOAWAY and a hang-up", (wire) => (wire.goaway(0), wire.cut()), 2],
  ])("is sent again after %s", async (_, refuse, connections) => {
    const { channel, attempts, seen } = await serve(refuse);
    expect(await gather(channel, { messages })).toMatchObject({
      texts: ["a"],
      status: { code: 0 },
    });
    expect([attempts.length, seen.connections]).toEqual([2, connections]);
  });

  it("has a stream's earlier messages sent again in order, and shown as sent once", async () => {
    const queue = createQueue<Uint8Array>();
    for (const text of ["a", "b"]) queue.push(Buffer.from(text));
    const { channel } = await serve(
      (wire) => wire.reset(REFUSED_STREAM),
      (wire) => (queue.push(Buffer.from("c")), queue.end(), echo(wire)),
    );
    const sent: string[] = [];
    const onEvent = (event) => event.type === "sent" && sent.push(String(event.message));
    const { texts } = await gather(channel, { kind: "bidi", messages: queue }, { onEvent });
    expect([texts, sent]).toEqual(Array(2).fill(["a", "b", "c"]));
  });

  it("is given up after five attempts, and said to be safe to send again", async () => {
    const refuse = async (wire: Wire) => wire.reset(REFUSED_STREAM);
    const { channel, attempts } = await serve(refuse, refuse);
    expect((await gather(channel, { messages })).error).toMatchObject({
      message: expect.stringMatching(/REFUSED_STREAM.*UNAVAILABLE/),
      fix: expect.stringContaining("never began the call"),
    });
    expect(attempts).toHaveLength(5);
  });

  it("keeps its one deadline over all attempts", async () => {
    const { channel, attempts } = await serve((wire) =>
      setTimeout(() => wire.reset(REFUSED_STREAM), 50),
    );
    await gather(channel, { messages, deadline: 30 });
    const [first, second] = attempts.map(({ request }) => parseInt(`${request["grpc-timeout"]}`));
    expect(second).toBeLessThanOrEqual(first - 49);
  });
});

describe("a call that the server may have begun", () => {
  it.each<[string, (wire: Wire) => void]>([
    ["another reset", (wire) => wire.reset(INTERNAL_ERROR)],
    ["a hang-up", (wire) => wire.cut()],
    ["a GOAWAY that includes it", (wire) => (wire.goaway(wire.streamId), wire.cut())],
    ["headers, then REFUSED_STREAM", (wire) => (wire.head(200, GRPC), wire.reset(REFUSED_STREAM))],
    [
      "a message, then a GOAWAY that disowns it",
      (wire) => (wire.head(200, GRPC), wire.data(frame(0, "a")), wire.goaway(0)),
    ],
  ])("is not sent again after %s", async (_, script) => {
    const { channel, attempts } = await serve(script);
    expect((await gather(channel, { messages })).error?.fix).toContain("may have acted");
    expect(attempts).toHaveLength(1);
  });

  it("is not sent again after the status UNAVAILABLE", async () => {
    const { channel, attempts } = await serve((wire) =>
      wire.head(200, { ...GRPC, "grpc-status": "14" }, true),
    );
    expect([(await gather(channel, { messages })).status?.code, attempts.length]).toEqual([14, 1]);
  });
});
