import { WirecallError } from "../../errors.ts";
import { nearestNames } from "../../suggest.ts";

/** Each of grpcurl's flags, with the name of its value (none for a switch) and its help. */
export const GRPCURL_FLAGS = {
  plaintext: ["", "connect without TLS"],
  insecure: ["", "do not verify the server"],
  cacert: ["file", "trust these certificates alone"],
  cert: ["file", "a client certificate: PEM, DER or PKCS#12"],
  key: ["file", "the client certificate's private key"],
  servername: ["name", "the name to expect in the server's certificate"],
  authority: ["name", "the :authority to send, and the name to expect"],
  unix: ["", "the address is a Unix socket's path"],
  H: ["header", "'name: value' for the call and for reflection (repeatable)"],
  "rpc-header": ["header", "the same, for the call alone"],
  "reflect-header": ["header", "the same, for reflection alone"],
  "expand-headers": ["", "fill in ${NAME} in headers from the environment"],
  d: ["data", "the request's messages, or @ for standard input"],
  format: ["json|text", "the format of requests and replies"],
  "format-error": ["", "print a failed status in that format"],
  "emit-defaults": ["", "print fields that hold their default"],
  "allow-unknown-fields": ["", "skip the JSON fields that the schema lacks"],
  "msg-template": ["", "describe a message with a template of it"],
  proto: ["file", "a .proto file (repeatable)"],
  "import-path": ["folder", "where .proto files are looked for (repeatable)"],
  protoset: ["file", "a compiled descriptor set (repeatable)"],
  "use-reflection": ["", "use reflection beside the files"],
  "protoset-out": ["file", "write the descriptors that were used"],
  "proto-out-dir": ["folder", "write them as .proto files"],
  "connect-timeout": ["seconds", "the most time for connecting"],
  "max-time": ["seconds", "the most time for the whole operation"],
  "keepalive-time": ["seconds", "ping the server this often"],
  "max-msg-sz": ["bytes", "the largest message"],
  "user-agent": ["text", "what the user-agent header starts with"],
  v: ["", "also print the method, metadata, headers and trailers"],
  vv: ["", "also print sizes and timing"],
  version: ["", "print the version"],
  help: ["", "print this help"],
} as const satisfies Record<string, readonly [value: string, help: string]>;

/** The last three have no spelling in grpcurl, and come from curl's. */
export type FlagName = keyof typeof GRPCURL_FLAGS | "user" | "passphrase" | "data-file";

/** A command line taken apart. A switch has the value "true" or "false". */
export interface Words {
  flags: [name: FlagName, value: string][];
  operands: string[];
}

export function usageError(message: string): WirecallError {
  return new WirecallError("usage", message);
}

export function isGrpcurlFlag(name: string): name is keyof typeof GRPCURL_FLAGS {
  return Object.hasOwn(GRPCURL_FLAGS, name);
}

/** `--name=value` as its name and its value. */
export function splitFlag(word: string): [name: string, value: string | undefined] {
  const [name = "", ...value] = word.replace(/^--?/, "").split("=");
  return [name, value.length > 0 ? value.join("=") : undefined];
}

function unknownFlag(name: string): WirecallError {
  if (/^alts(-|$)/.test(name)) {
    return usageError(`The -${name} flag is not supported: Wirecall does not speak ALTS.`);
  }
  const [near] = nearestNames(name, Object.keys(GRPCURL_FLAGS));
  const hint = near && name.length > 1 ? ` (did you mean -${near}?)` : "";
  return usageError(`flag provided but not defined: -${name}${hint}`);
}

/** Reads one flag as Go does, taking its value from the front of `rest` if it needs one. */
export function readGoFlag(word: string, rest: string[]): Words["flags"][number] {
  const [spelt, attached] = splitFlag(word);
  const name = spelt === "h" ? "help" : spelt;
  if (!isGrpcurlFlag(name)) throw unknownFlag(name);
  if (GRPCURL_FLAGS[name][0] !== "") {
    const value = attached ?? rest.shift();
    if (value === undefined) throw usageError(`flag needs an argument: -${name}`);
    return [name, value];
  }
  if (attached === undefined || /^(1|t|true)$/i.test(attached)) return [name, "true"];
  if (/^(0|f|false)$/i.test(attached)) return [name, "false"];
  throw usageError(`invalid boolean value "${attached}" for -${name}`);
}

/** Go's rule: the flags come first, and end at the first word that is not one. */
export function readGoWords(args: string[]): Words {
  const operands = [...args];
  const flags: Words["flags"] = [];
  while (/^-./s.test(operands[0] ?? "")) {
    const word = operands.shift() ?? "";
    if (word === "--") break;
    flags.push(readGoFlag(word, operands));
  }
  return { flags, operands };
}
