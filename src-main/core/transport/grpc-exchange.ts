import { constants, type IncomingHttpHeaders } from "node:http2";
import { ConnectionFailure, type Trace } from "../connection/trace.ts";
import { formatBytes } from "../limits.ts";
import type { MetadataEntry } from "../settings.ts";
import {
  COMPRESSED,
  decompress,
  envelop,
  malformed,
  PREFIX_BYTES,
  tooLarge,
  watchSizes,
} from "./envelope.ts";
import { type GrpcTransport, startCall } from "./grpc-js.ts";
import { endWithAnswer, httpAnswer, MAX_BODY_BYTES } from "./http-answer.ts";
import { errorName } from "./http2-errors.ts";
import type { Exchange, LinkRequest, Sink } from "./link.ts";
import { fromRawHeaders, toHeaders, valueOf } from "./metadata.ts";
import { wireHeaders } from "./request-headers.ts";
import { STATUS } from "./status.ts";
import { cancelStream, writeTo } from "./streams.ts";
import { splitStatus } from "./trailers.ts";
import { messageLimit } from "./tuning.ts";

interface Connection {
  transport: GrpcTransport;
  trace: Trace;
  /** Why the connection is gone, if it is. */
  lost: () => ConnectionFailure | undefined;
}

/** Takes headers away from grpc-js, which would print any value that it dislikes. */
function takeHeaders(parsed: IncomingHttpHeaders, raw: string[]): MetadataEntry[] {
  for (const name of Object.keys(parsed)) if (name !== ":status") delete parsed[name];
  return fromRawHeaders(raw);
}

/** One gRPC call. grpc-js frames and paces it; headers and trailers are read as they came. */
export function startExchange(
  { transport, trace, lost }: Connection,
  request: LinkRequest,
  sink: Sink,
): Exchange {
  const limit = messageLimit(trace.route.settings);
  const findOversized = watchSizes(limit);
  let oversized: ReturnType<typeof findOversized>;
  let head: { status: number; entries: MetadataEntry[]; isGrpc: boolean } | undefined;
  let trailers: MetadataEntry[] | undefined;
  let encoding: string | undefined;
  let page = Buffer.alloc(0);
  let [arrivedBytes, deliveredBytes] = [0, 0];
  let paused = false;

  /** Waits for the messages before it, which grpc-js's own limit would drop. */
  function refuseOversized(): void {
    if (oversized?.at !== deliveredBytes) return;
    sink.fail(tooLarge(`A reply of ${formatBytes(oversized.size)} is`, limit));
  }

  function onMessage(frame: Buffer): void {
    if (!head?.isGrpc) return call.startRead();
    try {
      const flags = frame[0] ?? 0;
      if (flags > COMPRESSED) throw malformed(`a message has the unknown flags ${flags}`);
      const payload = frame.subarray(PREFIX_BYTES);
      const hasRoom = sink.message(flags ? decompress(payload, encoding, limit) : payload);
      deliveredBytes += frame.length;
      refuseOversized();
      paused = !hasRoom && !trailers;
      if (!paused) call.startRead();
    } catch (error) {
      sink.fail(error);
    }
  }

  function brokenOff(): Error {
    if (trailers) return malformed("it ends with no grpc-status");
    const reason = `the server reset the call (RST_STREAM ${errorName(stream.rstCode)})`;
    const reset = new ConnectionFailure(trace, { at: "call", reason });
    return lost() ?? (stream.rstCode || !head ? reset : malformed("it ends with no status"));
  }

  function conclude(): void {
    const ending = splitStatus(trailers ?? []) ?? splitStatus(head?.entries ?? []);
    if (!ending) {
      if (!head || head.isGrpc) return sink.fail(brokenOff());
      return endWithAnswer(httpAnswer(head.status, head.entries, page), request.path, trace, sink);
    }
    if (arrivedBytes > deliveredBytes && ending.status.code === STATUS.OK) {
      return sink.fail(
        malformed(
          head?.isGrpc ? "it ends in the middle of a message" : "its content type is not gRPC's",
        ),
      );
    }
    sink.end(ending.status, ending.trailers);
  }

  function resume(): void {
    if (!paused) return;
    paused = false;
    call.startRead();
  }

  function onTrailers(parsed: IncomingHttpHeaders, _flags: number, raw: string[]): void {
    trailers = takeHeaders(parsed, raw);
    // grpc-js hands over the messages that are still unread only if it sees OK.
    parsed["grpc-status"] = "0";
    resume();
  }

  function onResponse(parsed: IncomingHttpHeaders, flags: number, raw: string[]): void {
    const status = Number(parsed[":status"]);
    const isGrpc =
      status === 200 && /^application\/grpc($|[+;])/i.test(parsed["content-type"] ?? "");
    head = { status, isGrpc, entries: takeHeaders(parsed, raw) };
    encoding = valueOf(head.entries, "grpc-encoding");
    if (flags & constants.NGHTTP2_FLAG_END_STREAM) onTrailers(parsed, flags, raw);
    else if (isGrpc) sink.headers(head.entries);
  }

  function onData(chunk: Buffer): void {
    arrivedBytes += chunk.length;
    if (head?.isGrpc) {
      oversized ??= findOversized(chunk);
      return refuseOversized();
    }
    page = Buffer.concat([page, chunk]);
    if (page.length >= MAX_BODY_BYTES) conclude();
  }

  const headers = toHeaders(wireHeaders(trace.route, request));
  const target = { authority: trace.route.authority, path: request.path, headers };
  const call = startCall(transport, target, {
    onReceiveMetadata() {},
    onReceiveMessage: onMessage,
    onReceiveStatus: conclude,
  });
  const stream = call.http2Stream;
  stream.prependListener("response", onResponse);
  stream.prependListener("trailers", onTrailers);
  stream.prependListener("data", onData);
  // A reply that ends with no trailers leaves the stream open for as long as the client may send.
  stream.on("end", () => trailers ?? setImmediate(conclude));
  call.startRead();

  return {
    // Written past grpc-js, which lets a failed write hide the status of a server that ended early.
    write: (message) => writeTo(stream, envelop(message, request.gzip)),
    finish: () => call.halfClose(),
    resume,
    cancel() {
      if (!trailers || !stream.readableEnded) cancelStream(stream);
      call.cancelWithStatus(Number(STATUS.CANCELLED), "");
    },
  };
}
