// Where the current request would go, and how its connection last fared.
import { type Endpoint, parseAddress } from "#main/core/connection/address.ts";
import type { SecurityMode } from "#main/core/diagnosis/report.ts";
import { type ErrorReport, toReport } from "#main/core/errors.ts";
import type { RequestSpec } from "#main/core/settings.ts";
import { mergeLayers } from "#main/core/workspace/inherit.ts";
import type { ConnectionStatus } from "#main/engine/connection/status.ts";
import { engine, keepOpen } from "../bridge/engine.ts";
import { currentRequest, type RequestTab, tabs } from "../shell/tabs.ts";
import { createStore, type Store } from "../ui/store.svelte.ts";
import { showError } from "../ui/toasts.ts";
import { activeScope, withKnownSwitches } from "./scope.ts";

interface Known {
  /** Of the request that this is about. */
  key?: string;
  status?: ConnectionStatus;
  error?: ErrorReport;
}

const known: Store<Known> = createStore<Known>({});

/** The request's settings over the inherited ones, with their variables still in place. */
export function effectiveSettings({ spec }: RequestTab): RequestSpec {
  return mergeLayers([{ settings: activeScope.state.inherited }, { settings: spec }]).settings;
}

function routeOf({ spec: { address, protocol, tls, authority, proxy } }: RequestTab): RequestSpec {
  return { address, protocol, tls, authority, proxy };
}

/** Equal for two requests exactly when they take the same way to the same server. */
export function routeKey(tab: RequestTab): string {
  return JSON.stringify([routeOf(tab), tab.origin]);
}

let asked: { key: string; stop: AbortController } | undefined;
let watching: Promise<void> | undefined;

/** Asks the engine again, as after a change to the certificates. */
export function refreshStatus(): void {
  const tab = currentRequest();
  asked?.stop.abort();
  if (!tab) return;
  const { key, stop } = (asked = { key: routeKey(tab), stop: new AbortController() });
  if (!effectiveSettings(tab).address?.trim()) return known.setState({ key }, true);
  // Begun late, so that an empty window does not load the engine's connection code.
  watching ??= keepOpen(() =>
    engine.connection.changes(undefined, { onUpdate: refreshStatus }),
  ).catch(showError);
  const request = {
    spec: { ...routeOf(tab), auth: { type: "none" as const } },
    origin: tab.origin,
  };
  engine.connection.status(request, { signal: stop.signal }).then(
    (status) => known.setState({ key, status }, true),
    (error: unknown) =>
      stop.signal.aborted || known.setState({ key, error: toReport(error) }, true),
  );
}

export function followConnection(): void {
  tabs.subscribe(() => {
    const tab = currentRequest();
    if (tab && routeKey(tab) !== asked?.key) refreshStatus();
  });
  activeScope.subscribe(refreshStatus);
  refreshStatus();
}

export interface Destination extends Partial<ConnectionStatus> {
  /** Absent while there is no address. `detect` lasts until the server has been asked. */
  mode?: SecurityMode | "detect";
  /** What is wrong with the address or the proxy. */
  error?: ErrorReport;
}

function modeOf(
  { security }: Endpoint,
  { tls }: RequestSpec,
  status: ConnectionStatus | undefined,
): Destination["mode"] {
  if (security === "detect") return status?.latest?.security ?? "detect";
  if (security === "plaintext") return security;
  if (tls?.insecure) return "unverified";
  return tls?.cert || tls?.key || status?.hostIdentity ? "mtls" : "tls";
}

/** A plain address is read here, at once. The engine adds variables, certificates and outcomes. */
export function destinationOf(tab: RequestTab): Destination {
  const { address = "", tls: written } = effectiveSettings(tab);
  const tls = withKnownSwitches(written);
  const { status, error } = known.state.key === routeKey(tab) ? known.state : ({} as Known);
  const fault = error?.code === "address" ? error : undefined;
  if (!status && (!address.trim() || address.includes("{{"))) return { error: fault };
  try {
    const endpoint = status?.endpoint ?? parseAddress(address, tls);
    return { ...status, endpoint, mode: modeOf(endpoint, { tls }, status), error: fault };
  } catch (thrown) {
    return { error: toReport(thrown) };
  }
}

export const MODE_NAMES: Record<NonNullable<Destination["mode"]>, string> = {
  detect: "Auto",
  plaintext: "Plaintext",
  tls: "TLS",
  mtls: "mTLS",
  unverified: "Not verified",
};
