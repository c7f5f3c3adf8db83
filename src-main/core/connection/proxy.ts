import { BlockList, isIP } from "node:net";
import { WirecallError } from "../errors.ts";
import { type Endpoint, joinHostPort } from "./address.ts";

export interface Proxy {
  host: string;
  port: number;
  /** True when the proxy itself is reached over TLS. */
  secure: boolean;
  /** `user:password`. */
  credentials?: string;
  /** `host:port`, with no password. */
  label: string;
  /** The variable that named it, if the settings did not. */
  variable?: string;
}

function firstSet(names: string[]): string | undefined {
  return names
    .flatMap((name) => [name, name.toUpperCase()])
    .find((name) => process.env[name]?.trim());
}

function inRange(host: string, network: string, bits: number): boolean {
  const version = isIP(host);
  if (version === 0 || isIP(network) !== version || bits > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? "ipv4" : "ipv6";
  const list = new BlockList();
  list.addSubnet(network, bits, family);
  return list.check(host, family);
}

function excludes(rule: string, { host, port }: Endpoint): boolean {
  if (rule === "*") return true;
  const [, network, bits] = /^(.+)\/(\d+)$/.exec(rule) ?? [];
  if (network) return inRange(host, network, Number(bits));
  const [, name = rule, onlyPort] = /^(\[.*\]|[^:]*)(?::(\d+))?$/.exec(rule) ?? [];
  const domain = name.replace(/^\*?\.|^\[|\]$/g, "");
  if (domain === "" || (onlyPort && Number(onlyPort) !== port)) return false;
  return host === domain || host.endsWith(`.${domain}`);
}

function proxyVariable(endpoint: Endpoint): string | undefined {
  const rules = process.env[firstSet(["no_grpc_proxy", "no_proxy"]) ?? ""] ?? "";
  const isExcluded = rules
    .toLowerCase()
    .split(/[\s,]+/)
    .some((rule) => excludes(rule, endpoint));
  if (endpoint.local || isExcluded) return undefined;
  const plain = endpoint.security === "plaintext" ? ["http_proxy"] : [];
  return firstSet(["grpc_proxy", ...plain, "https_proxy", "all_proxy"]);
}

function unescape(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function parseProxy(text: string, variable?: string): Proxy {
  const [, scheme = "http", credentials, rest = ""] =
    /^(?:(\w+):\/\/)?(?:(.*)@)?(.*)$/s.exec(text) ?? [];
  const url = URL.canParse(`${scheme}://${rest}`) ? new URL(`${scheme}://${rest}`) : undefined;
  if (!url || !["http:", "https:"].includes(url.protocol)) {
    // The text is not repeated, since it may hold a password.
    const message = `The proxy${variable ? ` in ${variable}` : ""} is not an HTTP proxy's URL.`;
    const fix = 'Write it as http://user:password@host:port, or set the proxy to "none".';
    throw new WirecallError("address", message, { fix });
  }
  const secure = url.protocol === "https:";
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const port = Number(url.port || (secure ? 443 : 80));
  const label = joinHostPort(host, port);
  return { host, port, secure, label, variable, credentials: credentials && unescape(credentials) };
}

/** The proxy that the settings name, or else the one that the usual variables give this server. */
export function chooseProxy(endpoint: Endpoint, setting: string | undefined): Proxy | undefined {
  const text = setting?.trim();
  if (endpoint.socketPath !== undefined || text?.toLowerCase() === "none") return undefined;
  if (text) return parseProxy(text);
  const variable = proxyVariable(endpoint);
  return variable ? parseProxy(process.env[variable]?.trim() ?? "", variable) : undefined;
}
