// The call path beside grpc-js's own client, on undecoded messages from a bare HTTP/2 server.
import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";
import { Client, credentials } from "@grpc/grpc-js";
import type { CallKind } from "#main/core/transport/call.ts";
import { figure, medians, report, timed } from "#support/bench.ts";
import { startFrameServer } from "#support/frame-server.ts";
import { explainedChannel } from "#support/wire-calls.ts";
import { varint } from "#support/wire.ts";

const [MESSAGES, CALLS] = [1_000_000, 1000];
const [ROUND_TRIP_MS, BIG_ITEMS] = [100, Math.ceil((40 * 1024 * 1024) / 28)];
const server = await startFrameServer();
const channel = explainedChannel({ address: server.address });
const client = new Client(server.address, credentials.createInsecure(), {
  "grpc.enable_http_proxy": 0,
});
const same = (bytes: Buffer) => bytes;

async function ours(method: string, kind: CallKind, count: number, expected: number, on = channel) {
  const call = { method: `bench.Feed/${method}`, kind, metadata: [], messages: [varint(1, count)] };
  let received = 0;
  for await (const event of on.call(call, new AbortController().signal)) {
    if (event.type === "received") received += event.messages.length;
  }
  if (received !== expected) throw new Error(`${received} of ${expected} messages came.`);
}

async function theirs(method: string, count: number) {
  await once(
    client
      .makeServerStreamRequest(`/bench.Feed/${method}`, same, same, varint(1, count))
      .on("data", () => {}),
    "end",
  );
}

async function inARow(call: () => Promise<void>) {
  for (let done = 0; done < CALLS; done++) await call();
}

const ms = await medians(5, {
  stream: () => timed(() => ours("Stream", "server-stream", MESSAGES, MESSAGES)),
  plainStream: () => timed(() => theirs("Stream", MESSAGES)),
  calls: () => timed(() => inARow(() => ours("One", "unary", 1, 1))),
  plainCalls: () => timed(() => inARow(() => theirs("One", 1))),
});
const rate = (time: number) => figure((MESSAGES / time) * 1000, "a second");
report(
  "Messages of 26 bytes, undecoded",
  `${rate(ms.stream)} (grpc-js's client: ${rate(ms.plainStream)})`,
  {
    text: "at least 80% of grpc-js",
    holds: ms.stream * 0.8 <= ms.plainStream,
  },
);
report(
  "A unary call on an open connection",
  `${figure(ms.calls / CALLS, "ms")} (grpc-js's client: ${figure(ms.plainCalls / CALLS, "ms")})`,
);

/** Holds every chunk for half a round trip, each way. */
function delayed(from: Socket, to: Socket) {
  from.setNoDelay().on("error", () => {});
  from.on("data", (chunk) => setTimeout(() => to.write(chunk), ROUND_TRIP_MS / 2));
  from.on("close", () => to.destroy());
}
const relay = createServer((near) => {
  const far = connect(Number(server.address.split(":")[1]), "127.0.0.1");
  delayed(near, far);
  delayed(far, near);
});
await once(relay.listen(0, "127.0.0.1"), "listening");
const distant = await medians(3, {
  async big() {
    const far = explainedChannel({ address: `grpc://127.0.0.1:${(relay.address() as any).port}` });
    return timed(() => ours("Big", "unary", BIG_ITEMS, 1, far)).finally(() => far.close());
  },
});
const trips = distant.big / ROUND_TRIP_MS;
report("A 40 MiB reply with a round trip of 100 ms, connecting included", figure(trips, "trips"), {
  text: "at most 20",
  holds: trips <= 20,
});
relay.close();
channel.close();
client.close();
server.stop();
