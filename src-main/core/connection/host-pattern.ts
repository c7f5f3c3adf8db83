import { WirecallError } from "../errors.ts";
import { parseAddress } from "./address.ts";

interface Pattern {
  /** A host, `*.example.com` or `*`. */
  host: string;
  port?: number;
}

function parsePattern(text: string): Pattern {
  const trimmed = text.trim().replace(/^\w+:\/\/|\/$/g, "");
  const [, wildcard = "", rest = ""] = /^(\*\.|\*(?=:|$))?(.*)$/s.exec(trimmed) ?? [];
  try {
    if (/[*/]/.test(rest) || (wildcard !== "*" && /^(:|$)/.test(rest))) throw new Error(text);
    const { host, port } = parseAddress(wildcard === "*" ? `any${rest}` : rest);
    return {
      host: wildcard === "*" ? "*" : wildcard + host.replace(/\.$/, ""),
      port: /:\d+$/.test(rest) ? port : undefined,
    };
  } catch (cause) {
    throw new WirecallError("usage", `"${text.trim()}" is not a host pattern.`, {
      fix: "Write it as api.example.com, *.example.com or *, with :port if it is for one port.",
      cause,
    });
  }
}

/** A pattern in its usual spelling. Throws for a faulty one. */
export function normalPattern(text: string): string {
  const { host, port } = parsePattern(text);
  return (host.includes(":") ? `[${host}]` : host) + (port ? `:${port}` : "");
}

/** 0 when a pattern does not fit. An exact host beats a wildcard, and then a port beats none. */
export function matchStrength(text: string, host: string, port: number): number {
  const pattern = parsePattern(text);
  if (pattern.port !== undefined && pattern.port !== port) return 0;
  const name = host.toLowerCase().replace(/\.$/, "");
  const isWild = pattern.host.startsWith("*");
  if (isWild ? !name.endsWith(pattern.host.slice(1)) : name !== pattern.host) return 0;
  return (isWild ? pattern.host.length : 1000) * 2 + (pattern.port ? 1 : 0);
}
