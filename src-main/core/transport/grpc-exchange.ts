import { constants, type IncomingHttpHeaders } from "node:http2";
import { ConnectionFailure, type Trace } from "../connection/trace.ts";

import type { MetadataEntry } from "../settings.ts";
import { COMPRESSED, decompress, envelop, malformed } from "./envelope.ts";
import { readFrames } from "./frames.ts";
import { type GrpcTransport, startCall } from "./grpc-js.ts";
import { endWithAnswer, httpAnswer, MAX_BODY_BYTES } from "./http-answer.ts";
import { errorName } from "./http2-errors.ts";
import type { Exchange, LinkRequest, Sink } from "./link.ts";
import { fromRawHeaders, toHeaders, valueOf } from "./metadata.ts";
import { wireHeaders } from "./request-headers.ts";
import { STATUS } from "./status.ts";
import { cancelStream, drain, writeTo } from "./streams.ts";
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

/**
 * One gRPC call. grpc-js opens its stream, and says when that has broken off. The reply is read
 * here: grpc-js would copy each message twice, and drop the unread ones at a status that is not OK.
 */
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
  let over = false;

  const frames = readFrames(limit, (flags, payload) => {
    if (flags > COMPRESSED) throw malformed(`a message has the unknown flags ${flags}`);
    if (!sink.message(flags ? decompress(payload, encoding, limit) : payload)) stream.pause();
  });

  function brokenOff(): Error {
    if (trailers) return malformed("it ends with no grpc-status");
    const reason = `the server reset the call (RST_STREAM ${errorName(stream.rstCode)})`;
    const reset = new ConnectionFailure(trace, { at: "call", reason });
    return lost() ?? (stream.rstCode || !head ? reset : malformed("it ends with no status"));
  }

  function conclude(): void {
    if (!over) drain(stream, onData);
    if (over) return;
    const ending = splitStatus(trailers ?? []) ?? splitStatus(head?.entries ?? []);
    if (!ending) {
      if (!head || head.isGrpc) return sink.fail(brokenOff());
      return endWithAnswer(httpAnswer(head.status, head.entries, page), request.path, trace, sink);
    }
    const isOk = ending.status.code === STATUS.OK;
    if (isOk && frames.isPartial())
      return sink.fail(malformed("it ends in the middle of a message"));
    if (isOk && page.length > 0) return sink.fail(malformed("its content type is not gRPC's"));
    sink.end(ending.status, ending.trailers);
  }

  function onTrailers(parsed: IncomingHttpHeaders, _flags: number, raw: string[]): void {
    trailers = takeHeaders(parsed, raw);
  }

  function onResponse(parsed: IncomingHttpHeaders, flags: number, raw: string[]): void {
    const status = Number(parsed[":status"]);
    const isGrpc =
      status === 200 && /^application\/grpc($|[+;])/i.test(parsed["content-type"] ?? "");
    head = { status, isGrpc, entries: takeHeaders(parsed, raw) };
    encoding = valueOf(head.entries, "grpc-encoding");
    if (flags & constants.NGHTTP2_FLAG_END_STREAM) trailers = head.entries;
    else if (isGrpc) sink.headers(head.entries);
  }

  function onData(chunk: Buffer): void {
    try {
      if (head?.isGrpc) return frames.push(chunk);
      page = Buffer.concat([page, chunk]);
      if (page.length >= MAX_BODY_BYTES) conclude();
    } catch (error) {
      sink.fail(error);
    }
  }

  const headers = toHeaders(wireHeaders(trace.route, request));
  const call = startCall(
    transport,
    { authority: trace.route.authority, path: request.path, headers },
    conclude,
  );
  const stream = call.http2Stream;
  stream.prependListener("response", onResponse);
  stream.prependListener("trailers", onTrailers);
  stream.removeAllListeners("data").on("data", onData);
  // A reply that ends with no trailers leaves the stream open for as long as the client may send.
  stream.on("end", () => trailers ?? setImmediate(conclude));

  return {
    // Written past grpc-js, which lets a failed write hide the status of a server that ended early.
    write: (message) => writeTo(stream, envelop(message, request.gzip)),
    finish: () => call.halfClose(),
    resume: () => void stream.resume(),
    cancel() {
      over = true;
      stream.off("data", onData).resume();
      if (!trailers || !stream.writableFinished) cancelStream(stream);
      call.cancelWithStatus(Number(STATUS.CANCELLED), "");
    },
  };
}
