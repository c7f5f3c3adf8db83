import { Agent, type IncomingMessage, request } from "node:http";
import type { Socket } from "node:net";
import { dial } from "../../connection/dial.ts";
import { ConnectionFailure, failureAt, type Trace } from "../../connection/trace.ts";
import { systemCode } from "../../errors.ts";
import { MIB } from "../../limits.ts";
import { fromRawHeaders, toHeaders } from "../metadata.ts";
import { STATUS } from "../status.ts";
import type { HttpClient } from "./http-client.ts";
import { drain, writeTo } from "./node-streams.ts";

const MAX_HEADER_BYTES = MIB;

function brokenOff(trace: Trace, error: unknown): ConnectionFailure {
  const reason = `the server closed it (${systemCode(error)})`;
  const status = STATUS.UNAVAILABLE;
  return new ConnectionFailure(trace, {
    at: "call",
    cause: "closed",
    reason,
    status,
    neverBegun: false,
  });
}

/** Uses `first`, and opens further sockets for requests that run at the same time. */
export function openHttp1(first: Socket, trace: Trace): HttpClient {
  trace.http = "1.1";
  let spare: Socket | undefined = first.unref();
  let closed = false;
  const agent = Object.assign(new Agent({ keepAlive: true }), {
    createConnection(_: unknown, done: (error: unknown, socket?: Socket) => void): void {
      const unused = spare?.readyState === "open" ? spare.ref() : undefined;
      spare = undefined;
      if (unused) return done(null, unused);
      const again = { route: trace.route, secure: trace.secure };
      dial(again, ["http/1.1"], new AbortController().signal).then(
        (fresh) => done(null, fresh),
        done,
      );
    },
  });
  return {
    isUsable: () => !closed,
    post(path, entries, listener) {
      const headers = { ...toHeaders(entries), host: trace.route.authority };
      const options = { method: "POST", path, headers, agent, maxHeaderSize: MAX_HEADER_BYTES };
      const sending = Object.assign(request(options), { maxHeadersCount: 0 });
      let body: IncomingMessage | undefined;
      let isOver = false;

      function fail(error: unknown): void {
        if (isOver) return;
        isOver = true;
        // The server may come back as another kind of server, so the next call starts afresh.
        closed = true;
        if (body) drain(body, listener.data);
        listener.fail(body ? brokenOff(trace, error) : failureAt("http", trace, error));
      }

      sending.on("error", (error) => body?.complete || fail(error));
      sending.on("close", () => body ?? fail(new Error("it was closed with no answer")));
      sending.on("response", (response) => {
        body = response.on("data", listener.data).on("error", fail);
        body.on("end", () => listener.end(undefined));
        listener.head(response.statusCode ?? 0, fromRawHeaders(response.rawHeaders));
      });
      return {
        write: (bytes) => writeTo(sending, bytes),
        end: () => void sending.end(),
        pause: () => void body?.pause(),
        resume: () => void body?.resume(),
        abort() {
          isOver = true;
          body?.resume();
          // By then a request that has ended has given its socket back, which can so be kept.
          setImmediate(() => sending.destroy());
        },
      };
    },
    close() {
      closed = true;
      spare?.destroy();
      agent.maxFreeSockets = 0;
      for (const sockets of Object.values(agent.freeSockets)) {
        for (const socket of sockets ?? []) socket.destroy();
      }
    },
  };
}
