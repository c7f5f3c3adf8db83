// What the protocols share in reading a response.
import type { Trace } from "../../connection/trace.ts";
import type { MetadataEntry } from "../../settings.ts";
import { valueOf } from "../metadata.ts";
import { malformed } from "../reply-errors.ts";
import type { CallHeader, StreamListener } from "../transport.ts";

/** A response whose body is yet to come. */
export interface Response {
  trace: Trace;
  header: CallHeader;
  status: number;
  headers: MetadataEntry[];
  /** The most bytes of one message. */
  limit: number;
  listener: StreamListener;
}

/** Takes a body, and ends the call. Each function may throw. */
export interface BodyReader {
  push(chunk: Buffer): void;
  /** The response has come whole. */
  end(trailers: MetadataEntry[] | undefined): void;
  /** It broke off. Without this function, so does the call. */
  fail?: (error: unknown) => void;
}

export type ReadResponse = (response: Response) => BodyReader;

/** `application/grpc+proto; x=y` has the type `application/grpc` and the codec `proto`. */
export function contentTypeOf({ headers }: Response): { type: string; codec: string | undefined } {
  const text = valueOf(headers, "content-type")?.toLowerCase() ?? "";
  const [, type = "", codec] = /^\s*([^\s+;]*)(?:\+([^\s;]+))?/.exec(text) ?? [];
  return { type, codec };
}

/** JSON that happens to parse as protobuf would pass for a reply. */
export function checkCodec(codec: string | undefined): void {
  if (codec !== undefined && !codec.startsWith("proto"))
    throw malformed(`its messages are in ${codec}, and the request's were in protobuf`);
}
