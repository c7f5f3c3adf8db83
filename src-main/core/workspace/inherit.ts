// Pure, so that the window can show where each setting comes from.
import type { MetadataEntry, RequestSpec } from "../settings.ts";

export interface Layer {
  /** The workspace file that holds the settings. None for a tab's own, or for flags. */
  file?: string;
  settings: RequestSpec;
}

export interface Merged {
  settings: RequestSpec;
  /** The file that won, by key: `address`, `tls.ca`, `auth`, `metadata.x-team`. */
  origins: Record<string, string | undefined>;
}

export const nameOf = (entry: MetadataEntry): string => entry.name.trim().toLowerCase();

/** Later layers win key by key. Metadata merges by name, and `auth` is taken whole. */
export function mergeLayers(layers: Layer[]): Merged {
  const merged: Record<string, unknown> = {};
  const origins: Merged["origins"] = {};
  let metadata: MetadataEntry[] = [];
  for (const { file, settings } of layers) {
    const { tls, schema, metadata: entries = [], ...whole } = settings;
    for (const [key, value] of Object.entries(whole)) {
      // An emptied field inherits again.
      if (value === undefined || value === "") continue;
      merged[key] = value;
      origins[key] = file;
    }
    for (const [group, values] of Object.entries({ tls, schema })) {
      for (const [key, value] of Object.entries(values ?? {})) {
        if (value === undefined) continue;
        // Here an empty text stands, so that a request can do without an inherited certificate.
        merged[group] = { ...(merged[group] as object), [key]: value === "" ? undefined : value };
        origins[`${group}.${key}`] = file;
      }
    }
    const names = new Set(entries.map(nameOf));
    metadata = [...metadata.filter((entry) => !names.has(nameOf(entry))), ...entries];
    for (const name of names) origins[`metadata.${name}`] = file;
  }
  if (metadata.length > 0) merged.metadata = metadata;
  return { settings: merged, origins };
}

/** A copy whose settings can be changed. The body, which may be large, is shared. */
export function copySettings<T extends RequestSpec>(settings: T): T {
  const { body } = settings;
  return body === undefined
    ? structuredClone(settings)
    : { ...structuredClone({ ...settings, body: "" }), body };
}

/**
 * Whether a request may take its workspace's defaults at all. An unsaved one that spells out an
 * address of its own does not. `place` is its file, or the folder of the request that it copies.
 */
export function inherits({ address = "" }: RequestSpec, place: string | undefined): boolean {
  return place !== undefined || address.trim() === "" || /\{\{\s*[^$\s]/.test(address);
}

/** Where a tab stands in a workspace, as far as that decides whether it inherits. */
export interface Standing {
  file?: string;
  folder?: string;
  /** For an address of its own. `brought` is the user's say, for the environment of the time. */
  defaults?: "always" | "brought" | "if-same-server";
}

/**
 * When a tab takes its workspace's defaults. They are meant for the server that they name, and
 * would send the team's credentials to whichever other one was typed. A file inherits as it is
 * written. A tab that takes no defaults still has the variables.
 */
export function defaultsRule(
  spec: RequestSpec,
  { file, folder, defaults }: Standing = {},
): "always" | "if-same-server" | "never" {
  if (!spec.address?.trim()) return "always";
  if (defaults !== undefined) return defaults === "brought" ? "always" : defaults;
  if (file !== undefined) return "always";
  return inherits(spec, folder) ? "if-same-server" : "never";
}

/** `servers` are the keys of the tab's own server and of the one that the defaults name, if any. */
export function takesDefaults(
  spec: RequestSpec,
  standing: Standing | undefined,
  servers: { own: string; inherited: string },
): boolean {
  const rule = defaultsRule(spec, standing);
  if (rule !== "if-same-server") return rule === "always";
  if (servers.inherited !== "") return servers.own === servers.inherited;
  // Defaults that name no server are for those that the workspace's variables name.
  return /^\s*(\w+:\/+)?\{\{\s*[^$\s]/.test(spec.address ?? "");
}

/** The layers that a file inherits from. That is all of them, unless it is one of them. */
export function layersBelow<T extends Layer>(layers: T[], file: string | undefined): T[] {
  const at = layers.findIndex((layer) => layer.file === file);
  return at === -1 ? layers : layers.slice(0, at);
}
