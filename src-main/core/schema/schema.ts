import type { DescMessage, DescMethod, Registry } from "@bufbuild/protobuf";
import type { CallKind } from "../transport/call.ts";

/** What a codec needs to follow an Any or an extension. */
export interface Types {
  /** Links on demand whatever is loaded so far, the built-in types included. Never waits. */
  readonly registry: Registry;
  /** Asks the server for a type that the registry lacks. True if the registry now has it. */
  fetchType(name: string): Promise<boolean>;
  /** Asks the server, once, for a message's extensions. True if the registry gained any. */
  fetchExtensions(messageName: string): Promise<boolean>;
}

export interface Schema extends Types {
  /** Full names, sorted. */
  serviceNames(): Promise<string[]>;
  /**
   * Takes `pkg.Service/Method`, `pkg.Service.Method`, or a shorter name that is unique.
   * Throws "not-found" with suggestions.
   */
  method(name: string): Promise<DescMethod>;
  message(name: string): Promise<DescMessage>;
  /** Ends the reflection stream, if one is open. */
  close(): void;
}

const KINDS: Record<DescMethod["methodKind"], CallKind> = {
  unary: "unary",
  server_streaming: "server-stream",
  client_streaming: "client-stream",
  bidi_streaming: "bidi",
};

export function kindOf(method: DescMethod): CallKind {
  return KINDS[method.methodKind];
}

/** `pkg.Service/Method`. */
export function pathOf(method: DescMethod): string {
  return `${method.parent.typeName}/${method.name}`;
}
