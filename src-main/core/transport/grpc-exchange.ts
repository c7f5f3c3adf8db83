import { constants, type IncomingHttpHeaders } from "node:http2";
import type { StatusObject } from "@grpc/grpc-js";
import { ConnectionFailure, type Trace } from "../connection/trace.ts";
import { formatBytes } from "../limits.ts";
import type { MetadataEntry } from "../settings.ts";
import { COMPRESSED, decompress, envelop, malformed, PREFIX_BYTES, tooLarge } from "./envelope.ts";
import { type GrpcTransport, startCall } from "./grpc-js.ts";
import { endWithAnswer, httpAnswer, MAX_BODY_BYTES } from "./http-answer.ts";
import { errorName } from "./http2-errors.ts";
import type { Exchange, LinkRequest, Sink } from "./link.ts";
import { fromRawHeaders, toHeaders, valueOf } from "./metadata.ts";
import { wireHeaders } from "./request-headers.ts";
import { STATUS } from "./status.ts";
import { splitStatus } from "./trailers.ts";
import { messageLimit } from "./tuning.ts";
import { writeTo } from "./write.ts";

interface Connection {
  transport: GrpcTransport;
  trace: Trace;
  /** Why the connection is gone, if it is. */
  lost: () => ConnectionFailure | undefined;
}

/** One gRPC call. grpc-js frames and paces it; headers and trailers are read as they came. */
export function startExchange(
  { transport, trace, lost }: Connection,
  request: LinkRequest,
  sink: Sink,
): Exchange {
  const limit = messageLimit(trace.route.settings);
  let head: { status: number; entries: MetadataEntry[]; isGrpc: boolean } | undefined;
  let trailers: MetadataEntry[] | undefined;
  let encoding: string | undefined;
  let page = Buffer.alloc(0);
  let unreadBytes = 0;
  let paused = false;

  function onMessage(frame: Buffer): void {
    unreadBytes -= frame.length;
    if (!head?.isGrpc) return call.startRead();
    try {
      const flags = frame[0] ?? 0;
      if (flags > COMPRESSED) throw malformed(`a message has the unknown flags ${flags}`);
      const payload = frame.subarray(PREFIX_BYTES);
      const hasRoom = sink.message(flags ? decompress(payload, encoding, limit) : payload);
      paused = !hasRoom && !trailers;
      if (!paused) call.startRead();
    } catch (error) {
      sink.fail(error);
    }
  }

  function brokenOff({ details }: StatusObject): Error {
    const size = /larger than max \((\d+)/.exec(details)?.[1];
    if (size) return tooLarge(`A reply of ${formatBytes(Number(size))} is`, limit);
    if (trailers) return malformed("it ends with no grpc-status");
    const { rstCode } = call.http2Stream;
    const reason = `the server reset the call (RST_STREAM ${errorName(rstCode)})`;
    const reset = new ConnectionFailure(trace, { at: "call", reason });
    return lost() ?? (rstCode || !head ? reset : malformed("it ends with no status"));
  }

  function onStatus(local: StatusObject): void {
    const ending = splitStatus(trailers ?? []) ?? splitStatus(head?.entries ?? []);
    if (head && !head.isGrpc && !ending) {
      return endWithAnswer(httpAnswer(head.status, head.entries, page), request.path, trace, sink);
    }
    if (
      !ending ||
      (local.code === Number(STATUS.RESOURCE_EXHAUSTED) && head?.isGrpc && !trailers)
    ) {
      return sink.fail(brokenOff(local));
    }
    if (head?.isGrpc && unreadBytes > 0 && ending.status.code === STATUS.OK) {
      return sink.fail(malformed("it ends in the middle of a message"));
    }
    sink.end(ending.status, ending.trailers);
  }

  function resume(): void {
    if (!paused) return;
    paused = false;
    call.startRead();
  }

  function onTrailers(parsed: IncomingHttpHeaders, _flags: number, raw: string[]): void {
    trailers = fromRawHeaders(raw);
    // grpc-js hands over the messages that are still unread only if it sees OK.
    parsed["grpc-status"] = "0";
    resume();
  }

  function onResponse(parsed: IncomingHttpHeaders, flags: number, raw: string[]): void {
    const entries = fromRawHeaders(raw);
    const status = Number(parsed[":status"]);
    const isGrpc =
      status === 200 && /^application\/grpc($|[+;])/i.test(parsed["content-type"] ?? "");
    head = { status, entries, isGrpc };
    encoding = valueOf(entries, "grpc-encoding");
    if (flags & constants.NGHTTP2_FLAG_END_STREAM) onTrailers(parsed, flags, raw);
    else if (isGrpc) sink.headers(entries);
    else call.http2Stream.once("end", () => call.cancelWithStatus(Number(STATUS.UNKNOWN), ""));
  }

  function onData(chunk: Buffer): void {
    unreadBytes += chunk.length;
    if (!head?.isGrpc && page.length < MAX_BODY_BYTES) page = Buffer.concat([page, chunk]);
  }

  const headers = toHeaders(wireHeaders(trace.route, request));
  const call = startCall(
    transport,
    { authority: trace.route.authority, path: request.path, headers },
    { onReceiveMetadata() {}, onReceiveMessage: onMessage, onReceiveStatus: onStatus },
  );
  const stream = call.http2Stream;
  stream.prependListener("response", onResponse);
  stream.prependListener("trailers", onTrailers);
  stream.prependListener("data", onData);
  call.startRead();

  return {
    // Written past grpc-js, which lets a failed write hide the status of a server that ended early.
    write: (message) => writeTo(stream, envelop(message, request.gzip)),
    finish: () => call.halfClose(),
    resume,
    cancel: () => call.cancelWithStatus(Number(STATUS.CANCELLED), ""),
  };
}
