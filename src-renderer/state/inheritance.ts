// What a field says of the setting that it inherits or overrides.
import { nameOf } from "#main/core/workspace/inherit.ts";
import { flatten } from "#main/core/workspace/overrides.ts";
import type { AuthSettings, MetadataEntry, RequestSpec } from "#main/core/settings.ts";
import { isLiteral, mapCredentials, MASK } from "#main/core/workspace/variables/credentials.ts";
import { findRequest, type RequestTab, updateSpec } from "../shell/tabs.ts";
import { activeScope, originOf } from "./scope.ts";

/** Fit to be spread on a `Field`. */
export interface Inheritance {
  /** `from dev`, or `overrides 5, from dev`. Absent for a setting that nothing above has. */
  note?: string;
  onReset?: () => void;
}

/** The inherited settings, with a mask for each credential that is written out. */
export function shownDefaults(): RequestSpec {
  return mapCredentials(activeScope.state.inherited, (text) => (isLiteral(text) ? MASK : text));
}

function describe(setting: string, value: unknown): string {
  if (setting === "auth") return `${(value as AuthSettings).type} auth`;
  if (setting.startsWith("metadata."))
    return (value as MetadataEntry[]).map((row) => (row.disabled ? "none" : row.value)).join(", ");
  if (typeof value === "boolean") return value ? "on" : "off";
  return [value ?? []].flat().join(", ") || "none";
}

function reset(tabId: string, setting: string): void {
  const spec = findRequest(tabId)?.spec ?? {};
  const [group = "", ...rest] = setting.split(".");
  const key = rest.join(".");
  if (group === "metadata") {
    const rows = spec.metadata?.filter((row) => nameOf(row) !== key);
    return updateSpec(tabId, { metadata: rows?.length ? rows : undefined });
  }
  const values = key === "" ? {} : (spec[group as "tls" | "schema"] ?? {});
  const kept = Object.entries(values).filter(([name]) => name !== key);
  updateSpec(tabId, { [group]: kept.length > 0 ? Object.fromEntries(kept) : undefined });
}

/** `setting` is as in `tls.ca` or `metadata.x-team`. `shown` words the inherited value. */
export function inheritanceOf(tab: RequestTab, setting: string, shown?: string): Inheritance {
  const from = originOf(setting);
  if (from === undefined) return {};
  if (!flatten(tab.spec).has(setting)) return { note: from };
  const value = shown ?? describe(setting, flatten(shownDefaults()).get(setting));
  return { note: `overrides ${value}, ${from}`, onReset: () => reset(tab.id, setting) };
}
