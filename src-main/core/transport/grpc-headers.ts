// The headers that gRPC and gRPC-Web share, by the "gRPC over HTTP2" specification.
import { unescape } from "node:querystring";
import type { MetadataEntry } from "../settings.ts";
import type { Status } from "./call.ts";
import type { LinkRequest } from "./link.ts";
import { valueOf } from "./metadata.ts";
import { STATUS } from "./status.ts";

/** A timeout has eight digits at most. */
function formatTimeout(ms: number): string {
  return ms < 1e8 ? `${ms}m` : `${Math.ceil(ms / 1000)}S`;
}

export function grpcRequestHeaders({ metadata, timeoutMs, gzip }: LinkRequest): MetadataEntry[] {
  const headers = [...metadata];
  if (valueOf(metadata, "grpc-accept-encoding") === undefined) {
    headers.push({ name: "grpc-accept-encoding", value: "identity,deflate,gzip" });
  }
  if (gzip) headers.push({ name: "grpc-encoding", value: "gzip" });
  if (timeoutMs) headers.push({ name: "grpc-timeout", value: formatTimeout(timeoutMs) });
  return headers;
}

/** The status among trailers, and the rest of them. Undefined when they hold none. */
export function splitStatus(
  entries: MetadataEntry[],
): { status: Status; trailers: MetadataEntry[] } | undefined {
  const code = valueOf(entries, "grpc-status")?.trim();
  if (code === undefined) return undefined;
  const message = unescape(valueOf(entries, "grpc-message") ?? "");
  const status = /^\d{1,9}$/.test(code)
    ? { code: Number(code), message }
    : {
        code: STATUS.UNKNOWN,
        message: `The server's status "${code}" is no number. ${message}`.trim(),
      };
  return { status, trailers: entries.filter(({ name }) => !/^grpc-(status|message)$/.test(name)) };
}
