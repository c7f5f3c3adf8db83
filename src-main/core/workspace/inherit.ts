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

const nameOf = (entry: MetadataEntry): string => entry.name.trim().toLowerCase();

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
 * An unsaved request that spells out an address of its own takes the workspace's variables, but
 * not its defaults. They would send the team's credentials to whichever server was typed.
 * `place` is its file, or the folder of the request that it is a copy of.
 */
export function inherits({ address = "" }: RequestSpec, place: string | undefined): boolean {
  return place !== undefined || address.trim() === "" || /\{\{\s*[^$\s]/.test(address);
}

/** The layers that a file inherits from. That is all of them, unless it is one of them. */
export function layersBelow<T extends Layer>(layers: T[], file: string | undefined): T[] {
  const at = layers.findIndex((layer) => layer.file === file);
  return at === -1 ? layers : layers.slice(0, at);
}
