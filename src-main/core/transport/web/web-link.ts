import type { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import type { Trace } from "../../connection/trace.ts";
import { sendsStream } from "../call.ts";
import { envelop } from "../envelope.ts";
import type { Exchange, Link, LinkRequest, Sink } from "../link.ts";
import { checkKind } from "../protocols.ts";
import { wireHeaders } from "../request-headers.ts";
import { messageLimit } from "../tuning.ts";
import { drain, writeTo } from "../streams.ts";
import { type Carrier, type Listener, openCarrier, type Posting } from "./carrier.ts";
import type { BodyReader, Reply } from "./reply.ts";

interface Connection {
  trace: Trace;
  carrier: Carrier;
  read: (reply: Reply) => BodyReader;
}

function startExchange(
  { trace, carrier, read }: Connection,
  request: LinkRequest,
  sink: Sink,
): Exchange {
  const { settings } = trace.route;
  checkKind(settings.protocol, request.kind, trace.http);
  let body: Readable | undefined;
  let reader: BodyReader | undefined;
  let over = false;

  const pacedSink: Sink = {
    ...sink,
    message(message) {
      if (!sink.message(message)) body?.pause();
      return true;
    },
  };

  function guarded(step: () => void): void {
    try {
      if (!over) step();
    } catch (error) {
      sink.fail(error);
    }
  }

  const onData = (chunk: Buffer): void => guarded(() => reader?.push(chunk));
  const listener: Listener = {
    response(status, headers, stream) {
      body = stream.on("data", onData);
      const limit = messageLimit(settings);
      guarded(() => (reader = read({ trace, request, status, headers, limit, sink: pacedSink })));
    },
    end: () => guarded(() => reader?.end()),
    fail(error) {
      if (body) drain(body, onData);
      sink.fail(error);
    },
  };

  function encode(message: Uint8Array): Uint8Array {
    if (settings.protocol !== "connect" || request.kind !== "unary")
      return envelop(message, request.gzip);
    return request.gzip ? gzipSync(message) : message;
  }

  const headers = wireHeaders(trace.route, request);
  // A single request is held until it is whole, since some gateways insist on a content-length.
  const held: Uint8Array[] = [];
  let posting: Posting | undefined;
  if (sendsStream(request.kind)) posting = carrier.post(request.path, headers, listener);

  return {
    async write(message) {
      if (posting) await writeTo(posting.body, encode(message));
      else held.push(encode(message));
    },
    finish() {
      if (posting) return void posting.body.end();
      const bytes = Buffer.concat(held);
      const content = settings.protocol === "grpc-web-text" ? bytes.toString("base64") : bytes;
      const length = { name: "content-length", value: String(content.length) };
      posting = carrier.post(request.path, [...headers, length], listener);
      posting.body.end(content);
    },
    resume: () => void body?.resume(),
    cancel() {
      over = true;
      body?.resume();
      posting?.abort();
    },
  };
}

/** A link for gRPC-Web or Connect. */
export async function openWebLink(trace: Trace, signal: AbortSignal): Promise<Link> {
  const read =
    trace.route.settings.protocol === "connect"
      ? (await import("./connect.ts")).readConnect
      : (await import("./grpc-web.ts")).readGrpcWeb;
  const carrier = await openCarrier(trace, signal);
  return {
    trace,
    get usable() {
      return carrier.isUsable();
    },
    start: (request, sink) => startExchange({ trace, carrier, read }, request, sink),
    close: () => carrier.close(),
  };
}
