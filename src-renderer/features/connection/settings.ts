import type { TlsSettings } from "#main/core/settings.ts";
import { findRequest, updateSpec } from "../../shell/tabs.ts";
import { bringLeft, typeAddress } from "../../state/address.ts";
import { serverOf } from "../../state/scope.ts";
import { createStore, type Store } from "../../ui/store.svelte.ts";
import { variableIn } from "../../ui/variable-input.ts";
import { effectiveSettings } from "../../state/connection.ts";

export type Mode = "auto" | "tls" | "plaintext";

export const MODES: { value: Mode; label: string }[] = [
  { value: "auto", label: "Automatic" },
  { value: "tls", label: "TLS" },
  { value: "plaintext", label: "Plaintext" },
];

const SCHEME = /^\s*(grpc|http)(s?):\/\//i;

/** Whether the address field's settings are open, and the field that they open at. */
export const settingsPopover: Store<{ at?: "mode" | "proxy" }> = createStore({});

/** An undefined value removes a setting, so that it is inherited again. */
export function updateTls(tabId: string, changes: TlsSettings): void {
  const entries = Object.entries({ ...findRequest(tabId)?.spec.tls, ...changes });
  const kept = entries.filter(([, value]) => value !== undefined);
  updateSpec(tabId, { tls: kept.length > 0 ? Object.fromEntries(kept) : undefined });
}

export function chosenMode(address = "", { enabled }: TlsSettings = {}): Mode {
  const secure = SCHEME.exec(address)?.[2] ?? enabled;
  if (secure === undefined) return "auto";
  return (variableIn(secure) as Mode | undefined) ?? (secure ? "tls" : "plaintext");
}

/** What `tls.enabled` is for a mode, or for the variable that stands in its place. */
export function enabledFor(mode: Mode): boolean | undefined {
  if (variableIn(mode)) return mode as unknown as boolean;
  return mode === "auto" ? undefined : mode === "tls";
}

/** A scheme decides over the setting, so an address that has one is rewritten. */
export function chooseMode(tabId: string, mode: Mode): void {
  const tab = findRequest(tabId);
  const address = (tab && effectiveSettings(tab).address) ?? "";
  const hasScheme = SCHEME.test(address);
  if (hasScheme) {
    const scheme = { auto: "", tls: "$1s://", plaintext: "$1://" }[mode] ?? "";
    typeAddress(tabId, address.replace(SCHEME, scheme));
    // With no port given, that is another port of the server that the user means.
    const moved = findRequest(tabId);
    if (tab && moved && serverOf(moved) !== serverOf(tab)) void bringLeft(tabId);
  }
  updateTls(tabId, { enabled: hasScheme && !variableIn(mode) ? undefined : enabledFor(mode) });
}
