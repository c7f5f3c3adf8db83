// A response as gRPC's PROTOCOL-WEB.md has it.
import type { MetadataEntry } from "../../settings.ts";
import type { Ending } from "../call.ts";
import { fromRawHeaders, valueOf } from "../metadata.ts";
import { malformed } from "../reply-errors.ts";
import { STATUS } from "../status.ts";
import { parseStatus } from "./parse-status.ts";
import { readPlainHttp } from "./plain-http.ts";
import { type BodyReader, contentTypeOf, type ReadResponse } from "./response.ts";
import { readWithStatusInBody } from "./status-in-body.ts";

const TRAILERS_FLAG = 0x80;

function parseTrailers(payload: Buffer): MetadataEntry[] {
  const raw = payload
    .toString("latin1")
    .split(/\r?\n/)
    .flatMap((line) => /^([^:]+):(.*)$/s.exec(line)?.slice(1) ?? [])
    .map((part) => part.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, ""));
  return fromRawHeaders(raw);
}

/** Decodes the text form, in which each piece of base64 may have its own padding. */
export function base64Decoder(): (chunk: Buffer) => Buffer {
  let rest = "";
  return (chunk) => {
    const text = rest + chunk.toString("latin1").replace(/\s/g, "");
    if (/[^A-Za-z\d+/=]/.test(text)) throw malformed("its text is not base64");
    const whole = text.length - (text.length % 4);
    rest = text.slice(whole);
    const pieces = text.slice(0, whole).split(/=+/);
    return Buffer.concat(pieces.map((piece) => Buffer.from(piece, "base64")));
  };
}

export const readResponse: ReadResponse = (response) => {
  const { status, headers, listener } = response;
  const { type } = contentTypeOf(response);
  if (status !== 200 || !type.startsWith("application/grpc-web")) return readPlainHttp(response);
  // A call that fails at once has its status among the headers.
  const early = parseStatus(headers);

  function parse(payload: Buffer): Ending {
    const trailers = parseTrailers(payload);
    // Some proxies add an empty frame of trailers to a response that had its status already.
    const ending = parseStatus(trailers) ?? (early && parseStatus([...headers, ...trailers]));
    if (!ending) throw malformed("it ends with no grpc-status", STATUS.UNKNOWN);
    return ending;
  }

  const last = { flag: TRAILERS_FLAG, encoding: valueOf(headers, "grpc-encoding"), parse };
  const decode = type.startsWith("application/grpc-web-text") ? base64Decoder() : undefined;
  let body: BodyReader | undefined = early ? undefined : readWithStatusInBody(response, last);
  return {
    push(chunk) {
      body ??= readWithStatusInBody(response, last);
      body.push(decode?.(chunk) ?? chunk);
    },
    end(trailers) {
      if (body) body.end(trailers);
      else if (early) listener.end(early);
    },
    fail(error) {
      if (body) body.fail?.(error);
      else if (early && early.status.code !== STATUS.OK) listener.end(early);
      else listener.fail(error);
    },
  };
};
