// A response as gRPC's PROTOCOL-HTTP2.md has it: headers, messages and trailers, or trailers alone.
import { valueOf } from "../metadata.ts";
import { malformed } from "../reply-errors.ts";
import { STATUS } from "../status.ts";
import { decompress, readEnvelopes } from "./envelope.ts";
import { parseStatus } from "./parse-status.ts";
import { readPlainHttp } from "./plain-http.ts";
import { checkCodec, contentTypeOf, type ReadResponse } from "./response.ts";

export const readResponse: ReadResponse = (response) => {
  const { status, headers, limit, listener } = response;
  const { type, codec } = contentTypeOf(response);
  if (status !== 200 || type !== "application/grpc") return readPlainHttp(response);
  const encoding = valueOf(headers, "grpc-encoding");
  const envelopes = readEnvelopes({ limit }, (flags, payload) =>
    listener.message(flags ? decompress(payload, encoding, limit) : payload),
  );
  /** A status among the first headers holds only for a response that has nothing else. */
  let trailersOnly = parseStatus(headers);
  if (!trailersOnly) listener.headers(headers);

  function leaveTrailersOnly(): void {
    if (trailersOnly) listener.headers(headers);
    trailersOnly = undefined;
  }

  return {
    push(chunk) {
      leaveTrailersOnly();
      checkCodec(codec);
      envelopes.push(chunk);
    },
    end(trailers) {
      const last = trailers && parseStatus(trailers);
      if (last) leaveTrailersOnly();
      const ending = last ?? trailersOnly;
      const isOk = !ending || ending.status.code === STATUS.OK;
      if (isOk && envelopes.isPartial()) throw malformed("it ends in the middle of a message");
      if (ending) return listener.end(ending);
      if (trailers) throw malformed("it ends with no grpc-status", STATUS.UNKNOWN);
      throw malformed("it ends with no status");
    },
    fail(error) {
      if (trailersOnly && trailersOnly.status.code !== STATUS.OK) listener.end(trailersOnly);
      else listener.fail(error);
    },
  };
};
