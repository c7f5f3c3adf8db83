import { WirecallError } from "../core/errors.ts";
import type { SharedFlags } from "./flags.ts";

export interface Operands {
  address?: string;
  name?: string;
}

/**
 * Reads `[address] [name]`. One word alone is an address if it has a port or a scheme. Failing
 * that, it is a name beside schema files, or when it ends in a capitalised word as a service does.
 */
export function splitOperands(
  first: string | undefined,
  second: string | undefined,
  { proto, protoset }: SharedFlags,
): Operands {
  if (first === undefined || second !== undefined) return { address: first, name: second };
  const hasFiles = proto !== undefined || protoset !== undefined;
  const isName = !first.includes(":") && (hasFiles || /(^|[./])[A-Z]\w*$/.test(first.trim()));
  return isName ? { name: first } : { address: first };
}

/** Reads `[address] <method>`, or one URL that ends in the method. */
export function splitMethod(first: string, second?: string): { address?: string; method: string } {
  if (second !== undefined) return { address: first, method: second };
  const word = first.trim();
  const [, address, method] = /^((?:\w+:\/*)?[^/]+(?:\/.+)?)\/([\w.]+\/\w+)\/?$/.exec(word) ?? [];
  if (address !== undefined && !address.endsWith(":") && method) return { address, method };
  if (!word.includes(":")) return { method: word };
  throw new WirecallError("usage", `"${word}" names no method.`, {
    fix: "Add one after the address, as in: wirecall call localhost:50051 pkg.Service/Method",
  });
}
