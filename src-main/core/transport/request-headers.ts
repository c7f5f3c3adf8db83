import { planRoute, type Route } from "../connection/route.ts";
import type { ConnectionSettings, MetadataEntry } from "../settings.ts";
import type { WireCall } from "./call.ts";
import type { CallHeader } from "./transport.ts";
import { checkMetadata, valueOf } from "./metadata.ts";
import { userAgentOf } from "./channel-options.ts";

type Own = Record<string, string | false | undefined>;

const ENCODINGS = "identity,deflate,gzip";

function grpcHeaders({ timeoutMs, gzip }: CallHeader, type: string): Own {
  // A timeout has eight digits at most.
  const timeout =
    timeoutMs && (timeoutMs < 1e8 ? `${timeoutMs}m` : `${Math.ceil(timeoutMs / 1000)}S`);
  return {
    "content-type": type,
    "grpc-accept-encoding": ENCODINGS,
    "grpc-encoding": gzip && "gzip",
    "grpc-timeout": timeout || undefined,
  };
}

function connectHeaders({ kind, timeoutMs, gzip }: CallHeader): Own {
  const prefix = kind === "unary" ? "" : "connect-";
  return {
    "content-type": kind === "unary" ? "application/proto" : "application/connect+proto",
    "connect-protocol-version": "1",
    "connect-timeout-ms": timeoutMs?.toString(),
    [`${prefix}accept-encoding`]: "gzip",
    [`${prefix}content-encoding`]: gzip && "gzip",
  };
}

function ownHeaders({ protocol = "grpc" }: ConnectionSettings, request: CallHeader): Own {
  if (protocol === "connect") return connectHeaders(request);
  if (protocol === "grpc")
    return Object.assign(grpcHeaders(request, "application/grpc"), { te: "trailers" });
  const type = protocol === "grpc-web" ? "application/grpc-web+proto" : "application/grpc-web-text";
  return { ...grpcHeaders(request, type), accept: type, "x-grpc-web": "1" };
}

/** The protocol's headers, then the metadata, which replaces any of them that it names. */
export function wireHeaders({ settings }: Route, request: CallHeader): MetadataEntry[] {
  const own: Own = { "user-agent": userAgentOf(settings), ...ownHeaders(settings, request) };
  const entries: MetadataEntry[] = [];
  for (const name in own) {
    const value = own[name];
    if (value && valueOf(request.metadata, name) === undefined) entries.push({ name, value });
  }
  return entries.concat(request.metadata);
}

/** A call's headers as they would go out, without connecting. grpc-js adds to the user agent. */
export function requestHeaders(
  settings: ConnectionSettings,
  call: Omit<WireCall, "messages">,
): MetadataEntry[] {
  const route = planRoute(settings, {});
  const request: CallHeader = {
    path: `${route.endpoint.prefix}/${call.method}`,
    kind: call.kind,
    metadata: checkMetadata(call.metadata),
    timeoutMs: call.deadline ? Math.ceil(call.deadline * 1000) : undefined,
    gzip: call.compression === "gzip",
  };
  return [
    { name: ":authority", value: route.authority },
    { name: ":path", value: request.path },
    ...wireHeaders(route, request),
  ];
}
