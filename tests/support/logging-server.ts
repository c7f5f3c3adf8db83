// The demo server behind a front that writes down the metadata of every call, reflection included.
import { once } from "node:events";
import { connect, createServer, type Http2Session } from "node:http2";
import type { AddressInfo } from "node:net";

export async function startLogging(upstream: string) {
  const calls: { path: string; metadata: string }[] = [];
  const sessions = new Set<Http2Session>();
  const server = createServer().on("session", (session) => {
    const back = connect(`http://${upstream}`).on("error", () => session.destroy());
    sessions.add(session.on("error", () => {}).on("close", () => back.destroy()));
    session.on("stream", (stream, headers) => {
      calls.push({ path: headers[":path"], metadata: JSON.stringify(headers) });
      const call = back.request(headers).on("error", () => stream.close());
      let trailers = {};
      stream.on("error", () => call.close()).pipe(call);
      stream.on("wantTrailers", () => stream.sendTrailers(trailers));
      call.on("trailers", (received) => (trailers = received));
      call.on("response", (head) => {
        const isLast = "grpc-status" in head;
        if (stream.destroyed) return;
        stream.respond(head, { endStream: isLast, waitForTrailers: !isLast });
        if (!isLast) call.pipe(stream);
      });
    });
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return {
    address: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    calls,
    /** All that it has been told, as one text. */
    heard: () => calls.map(({ metadata }) => metadata).join("\n"),
    stop() {
      for (const session of sessions) session.destroy();
      server.close();
    },
  };
}

export type LoggingServer = Awaited<ReturnType<typeof startLogging>>;
