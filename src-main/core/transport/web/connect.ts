import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { Code, ConnectError } from "@connectrpc/connect";
import { codeFromString, endStreamFlag, errorFromJson } from "@connectrpc/connect/protocol-connect";
import type { JsonValue } from "@bufbuild/protobuf";
import { MIB } from "../../limits.ts";
import type { MetadataEntry } from "../../settings.ts";
import { decompress, malformed, tooLarge } from "../envelope.ts";
import { fromRawHeaders, valueOf } from "../metadata.ts";
import { STATUS } from "../status.ts";
import {
  type BodyReader,
  endAsPlainHttp,
  type Ending,
  readMessages,
  readPage,
  type Reply,
} from "./reply.ts";

const TRAILER_PREFIX = "trailer-";
const OK = { code: STATUS.OK, message: "" };

function parseObject(bytes: Buffer): Record<string, JsonValue | undefined> | undefined {
  try {
    const value = JSON.parse(bytes.toString()) as JsonValue;
    return value && typeof value === "object" && !Array.isArray(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** An error's details as gRPC carries them, a google.rpc.Status, so that one decoder serves both. */
function detailsTrailer({ code, rawMessage, details }: ConnectError): MetadataEntry {
  const { Varint, LengthDelimited } = WireType;
  const writer = new BinaryWriter()
    .tag(1, Varint)
    .int32(code)
    .tag(2, LengthDelimited)
    .string(rawMessage);
  for (const detail of details) {
    if (!("type" in detail)) continue;
    writer.tag(3, LengthDelimited).fork();
    writer.tag(1, LengthDelimited).string(`type.googleapis.com/${detail.type}`);
    writer.tag(2, LengthDelimited).bytes(detail.value).join();
  }
  return {
    name: "grpc-status-details-bin",
    value: Buffer.from(writer.finish()).toString("base64"),
  };
}

function endingOf(json: JsonValue | undefined, trailers: MetadataEntry[]): Ending {
  if (json === undefined || json === null) return { status: OK, trailers };
  let error: ConnectError;
  try {
    error = errorFromJson(json, undefined, new ConnectError("", Code.Unknown));
  } catch {
    throw malformed("its error is not in Connect's form");
  }
  return {
    status: { code: error.code, message: error.rawMessage },
    trailers: error.details.length > 0 ? [...trailers, detailsTrailer(error)] : trailers,
  };
}

// Read here, since the library's own reader joins repeated names.
function parseEndStream(payload: Buffer): Ending {
  const end = parseObject(payload);
  if (!end) throw malformed("its last frame is not JSON");
  const raw = Object.entries(end.metadata ?? {}).flatMap(([name, values]: [string, unknown]) =>
    [values].flat().flatMap((value) => (typeof value === "string" ? [name, value] : [])),
  );
  return endingOf(end.error, fromRawHeaders(raw));
}

function readUnary(reply: Reply): BodyReader {
  const { status, headers, sink } = reply;
  const limit = status === 200 ? reply.limit : Math.max(reply.limit, MIB);
  const isTrailer = ({ name }: MetadataEntry): boolean => name.startsWith(TRAILER_PREFIX);
  const trailers = headers
    .filter(isTrailer)
    .map(({ name, value }) => ({ name: name.slice(TRAILER_PREFIX.length), value }));
  const chunks: Buffer[] = [];
  let size = 0;
  return {
    push(chunk) {
      chunks.push(chunk);
      if ((size += chunk.length) > limit) throw tooLarge("A reply is", limit);
    },
    end() {
      const encoding = valueOf(headers, "content-encoding") ?? "identity";
      const joined = Buffer.concat(chunks);
      const body = encoding === "identity" ? joined : decompress(joined, encoding, limit);
      const error = status === 200 ? undefined : parseObject(body);
      const isError = typeof error?.code === "string" && codeFromString(error.code) !== undefined;
      if (status !== 200 && !isError) return endAsPlainHttp(reply, body);
      sink.headers(headers.filter((entry) => !isTrailer(entry)));
      if (status === 200) sink.message(body);
      const ending = endingOf(error as JsonValue | undefined, trailers);
      sink.end(ending.status, ending.trailers);
    },
  };
}

export function readConnect(reply: Reply): BodyReader {
  const { request, status, headers } = reply;
  const type = valueOf(headers, "content-type")?.split(";")[0]?.trim().toLowerCase();
  if (status !== 200) return type === "application/json" ? readUnary(reply) : readPage(reply);
  if (request.kind === "unary")
    return type === "application/proto" ? readUnary(reply) : readPage(reply);
  if (type !== "application/connect+proto") return readPage(reply);
  const encoding = valueOf(headers, "connect-content-encoding");
  return readMessages(reply, encoding, endStreamFlag, parseEndStream);
}
