import type { Trace } from "../../connection/trace.ts";
import type { MetadataEntry } from "../../settings.ts";
import type { Status } from "../call.ts";
import { COMPRESSED, decompress, malformed } from "../envelope.ts";
import { endWithAnswer, httpAnswer, MAX_BODY_BYTES } from "../http-answer.ts";
import type { LinkRequest, Sink } from "../link.ts";
import { readFrames } from "../frames.ts";

/** A response whose body is yet to come. */
export interface Reply {
  trace: Trace;
  request: LinkRequest;
  status: number;
  headers: MetadataEntry[];
  limit: number;
  sink: Sink;
}

/** Takes a body, and ends the call. Either function may throw. */
export interface BodyReader {
  push(chunk: Buffer): void;
  end(): void;
}

export interface Ending {
  status: Status;
  trailers: MetadataEntry[];
}

export function endAsPlainHttp(
  { trace, request, status, headers, sink }: Reply,
  body: Buffer,
): void {
  endWithAnswer(httpAnswer(status, headers, body), request.path, trace, sink);
}

/** For a response that is not in the protocol. */
export function readPage(reply: Reply): BodyReader {
  let page = Buffer.alloc(0);
  const end = (): void => endAsPlainHttp(reply, page);
  return {
    push(chunk) {
      page = Buffer.concat([page, chunk]);
      if (page.length >= MAX_BODY_BYTES) end();
    },
    end,
  };
}

/** For a body of messages, whose last frame has `endFlag` and holds the status. */
export function readMessages(
  { headers, limit, sink }: Reply,
  encoding: string | undefined,
  endFlag: number,
  parseEnding: (payload: Buffer) => Ending,
): BodyReader {
  sink.headers(headers);
  const frames = readFrames(limit, (flags, bytes) => {
    if (flags & ~(COMPRESSED | endFlag))
      throw malformed(`a message has the unknown flags ${flags}`);
    const payload = flags & COMPRESSED ? decompress(bytes, encoding, limit) : bytes;
    if (!(flags & endFlag)) return void sink.message(payload);
    const { status, trailers } = parseEnding(payload);
    sink.end(status, trailers);
  });
  return {
    push: (chunk) => frames.push(chunk),
    end() {
      throw malformed(
        `it ends ${frames.isPartial() ? "in the middle of a message" : "with no status"}`,
      );
    },
  };
}
