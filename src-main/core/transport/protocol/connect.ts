// A response as Connect's protocol reference has it.
import { MIB } from "../../limits.ts";
import type { MetadataEntry } from "../../settings.ts";
import { valueOf } from "../metadata.ts";
import { tooLarge } from "../reply-errors.ts";
import { endingOf, hasKnownCode, parseEndStream, parseObject } from "./connect-error.ts";
import { endAsPlainHttp, readPlainHttp } from "./plain-http.ts";
import { type BodyReader, contentTypeOf, type ReadResponse, type Response } from "./response.ts";
import { readWithStatusInBody } from "./status-in-body.ts";

const END_STREAM_FLAG = 2;
const TRAILER_PREFIX = "trailer-";

const isTrailer = ({ name }: MetadataEntry): boolean => name.startsWith(TRAILER_PREFIX);

/** The body is the one message, or with an HTTP status other than 200 an error in JSON. */
function readUnary(response: Response): BodyReader {
  const { status, headers, listener } = response;
  const limit = status === 200 ? response.limit : Math.max(response.limit, MIB);
  const chunks: Buffer[] = [];
  let size = 0;
  return {
    push(chunk) {
      chunks.push(chunk);
      if ((size += chunk.length) > limit) throw tooLarge("A reply is", limit);
    },
    end() {
      const body = Buffer.concat(chunks);
      const error = status === 200 ? undefined : parseObject(body);
      if (status !== 200 && !(error && hasKnownCode(error))) return endAsPlainHttp(response, body);
      const trailers = headers
        .filter(isTrailer)
        .map(({ name, value }) => ({ name: name.slice(TRAILER_PREFIX.length), value }));
      listener.headers(headers.filter((entry) => !isTrailer(entry)));
      if (status === 200) listener.message(body);
      listener.end(endingOf(error, trailers));
    },
  };
}

export const readResponse: ReadResponse = (response) => {
  const { header, status, headers } = response;
  const { type } = contentTypeOf(response);
  if (status !== 200)
    return type === "application/json" ? readUnary(response) : readPlainHttp(response);
  if (header.kind === "unary")
    return type === "application/proto" ? readUnary(response) : readPlainHttp(response);
  if (type !== "application/connect") return readPlainHttp(response);
  const encoding = valueOf(headers, "connect-content-encoding");
  return readWithStatusInBody(response, { flag: END_STREAM_FLAG, encoding, parse: parseEndStream });
};
