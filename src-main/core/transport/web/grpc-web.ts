import { malformed } from "../envelope.ts";
import { fromRawHeaders, valueOf } from "../metadata.ts";
import { splitStatus } from "../trailers.ts";
import { base64Decoder } from "../frames.ts";
import { type BodyReader, type Ending, readMessages, readPage, type Reply } from "./reply.ts";

const TRAILERS_FLAG = 0x80;

function parseTrailers(payload: Buffer): Ending {
  const raw = payload
    .toString("latin1")
    .split(/\r?\n/)
    .flatMap((line) => /^([^:]+):(.*)$/s.exec(line)?.slice(1) ?? [])
    .map((part) => part.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, ""));
  const ending = splitStatus(fromRawHeaders(raw));
  if (!ending) throw malformed("it ends with no grpc-status");
  return ending;
}

export function readGrpcWeb(reply: Reply): BodyReader {
  const { status, headers, sink } = reply;
  const type = valueOf(headers, "content-type") ?? "";
  // A call that fails at once has its status among the headers.
  const early = splitStatus(headers);
  if (status !== 200 || !/^application\/grpc-web/i.test(type)) {
    if (early) sink.end(early.status, early.trailers);
    return readPage(reply);
  }
  let messages: BodyReader | undefined;
  const begin = (): BodyReader =>
    (messages ??= readMessages(
      reply,
      valueOf(headers, "grpc-encoding"),
      TRAILERS_FLAG,
      parseTrailers,
    ));
  const decode = /^application\/grpc-web-text/i.test(type) ? base64Decoder() : undefined;
  if (!early) begin();
  return {
    push: (chunk) => begin().push(decode?.(chunk) ?? chunk),
    end: () => (early ? sink.end(early.status, early.trailers) : begin().end()),
  };
}
