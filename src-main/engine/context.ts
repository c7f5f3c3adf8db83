import type { Client, Pool } from "../core/client/pool.ts";
import type { Interaction, RequestSpec } from "../core/settings.ts";
import type { ResolveOptions } from "../core/workspace/resolve.ts";
import type { TabRequest } from "./request.ts";

/** Without a `purpose`, `resolve` is for a call, and `client` for a view. */
export type Resolving = Pick<ResolveOptions, "purpose" | "signal">;

/** What every area of one engine shares. */
export interface EngineContext {
  /** Its warnings reach the page. It cannot prompt: the page acts on a "passphrase" error. */
  interaction: Interaction;
  onWarning(listener: (text: string) => void, signal: AbortSignal): void;
  pool(): Promise<Pool>;
  /** Applies inheritance, variables and trust. */
  resolve(request: TabRequest, how?: Resolving): Promise<RequestSpec>;
  /** A client for a request's settings. Its body plays no part, so it cannot fail on one. */
  client(request: TabRequest, how?: Resolving): Promise<Client>;
  /** Fires when the engine closes. */
  closed: AbortSignal;
  /** True when the page is held to one server, and may reach no file, command or secret. */
  restricted: boolean;
}

/** Gives each engine one instance of something that several areas share. */
export function perEngine<T>(create: (context: EngineContext) => T): (context: EngineContext) => T {
  const instances = new WeakMap<EngineContext, T>();
  return (context) => {
    if (!instances.has(context)) instances.set(context, create(context));
    return instances.get(context) as T;
  };
}
