import { createLog } from "../gateway/log.ts";
import type { GatewayHandler, WebHandler } from "../http/handlers.ts";
import { toEntries, upstreamOf, type ConnectOptions, type Metadata } from "./options.ts";

interface MountOptions {
  /** How to reach the server. Its metadata is always sent, and overrides the caller's. */
  upstream?: ConnectOptions;
  /** The whole path under which the handler is mounted, such as `/tools/grpc`. */
  basePath?: string;
  /** Origins beside the server's own whose pages may use it. */
  allowOrigins?: string[];
  /** The names that the server goes by, beside this machine's own. `*` is any. */
  allowHosts?: string[];
  /** Gets a line for each call. */
  log?: (line: string) => void;
}

export interface GatewayOptions extends MountOptions {
  /** The most JSON for one message. 16 MiB unless given. */
  maxBodyBytes?: number;
  emitDefaults?: boolean;
  protoNames?: boolean;
}

export interface WebOptions extends MountOptions {
  /** The services to offer whole, by full name. With no `methods` either, all are offered. */
  services?: string[];
  methods?: string[];
  /** What a new request's metadata starts as. */
  defaultMetadata?: Metadata;
  /** HTTP headers to send on as metadata. */
  preserveHeaders?: string[];
  /** The path of a file in grpcui's format. */
  examples?: string;
  /** Paths of stylesheets. */
  extraCss?: string[];
  /** Paths of scripts. */
  extraJs?: string[];
  /** Paths of files and folders to serve under `s/`. */
  alsoServe?: string[];
  /** The path of HTML to put around the page. */
  indexTemplate?: string;
  /** Logs in the browser's console. */
  debug?: boolean;
}

/** What `wirecall gateway` serves, to mount in a server of one's own. */
export async function createGatewayHandler(
  address: string,
  { upstream = {}, log, ...options }: GatewayOptions = {},
): Promise<GatewayHandler> {
  const { createGateway } = await import("../gateway/handler.ts");
  const levels = log ? createLog("debug", (_, line) => log(line)) : {};
  return createGateway({ ...options, ...upstreamOf(address, upstream), log: levels });
}

/** What `wirecall web ADDRESS` serves, to mount in a server of one's own. */
export async function createWebHandler(
  address: string,
  { upstream = {}, defaultMetadata, ...options }: WebOptions = {},
): Promise<WebHandler> {
  const { createFixedHandler } = await import("../web/fixed.ts");
  const metadata = toEntries(defaultMetadata);
  return createFixedHandler({
    ...options,
    ...upstreamOf(address, upstream),
    defaultMetadata: metadata,
  });
}
