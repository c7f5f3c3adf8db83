import type { ErrorReport } from "../errors.ts";
import { type EnvironmentFile, environmentShape, folderShape, rootShape } from "./files/formats.ts";
import { FOLDER_FILE, foldersDownTo, ROOT_FILE } from "./files/layout.ts";
import { type Loaded, loadFile, requireFile } from "./files/store.ts";
import { environmentPath } from "./files/workspace.ts";
import type { Layer } from "./inherit.ts";

/** Where a request stands. Without a `root` it belongs to no workspace. */
export interface Scope {
  root?: string;
  environment?: string;
  /** The folder of a saved request, such as `requests/orders`. */
  folder?: string;
  /** Values that win over the workspace's own. */
  given?: ReadonlyMap<string, string>;
  /** A data row by column, as plain text. Only `given` wins over it. */
  row?: ReadonlyMap<string, string>;
  /** Makes made-up values repeat. See `seedFor`. */
  seed?: string;
  /** What secret commands have printed. A run passes one map to all its requests. */
  printed?: Map<string, Promise<string>>;
  /** What earlier requests captured. It wins over all, for a name that is not in `row`. */
  captured?: ReadonlyMap<string, string>;
  /** The request that failed to capture a name, by that name. No other value stands in for it. */
  uncaptured?: ReadonlyMap<string, string>;
}

/** One file's part in a scope. */
export interface ScopeFile extends Layer {
  file: string;
  variables: Record<string, string>;
  /** With those that only `secretCommands` names. */
  secrets: string[];
  secretCommands?: Record<string, string>;
  warnings: ErrorReport[];
}

/** A command is enough to declare a secret. */
export function declaredSecrets({ secrets = [], secretCommands = {} }: EnvironmentFile): string[] {
  return [...new Set([...secrets, ...Object.keys(secretCommands)])];
}

export function scopeFile(
  file: string,
  data: EnvironmentFile,
  warnings: ErrorReport[] = [],
): ScopeFile {
  const { defaults: settings = {}, variables = {}, secretCommands } = data;
  return { file, settings, variables, secrets: declaredSecrets(data), secretCommands, warnings };
}

/** The files that a request inherits from, the weakest first. A broken one throws. */
export function readScope({ root, environment, folder = "" }: Scope): ScopeFile[] {
  if (root === undefined) return [];
  const parts: ({ file: string } & Loaded<EnvironmentFile>)[] = [
    { file: ROOT_FILE, ...requireFile(root, ROOT_FILE, rootShape) },
  ];
  if (environment !== undefined) {
    const file = environmentPath(root, environment);
    parts.push({ file, ...requireFile(root, file, environmentShape) });
  }
  for (const file of foldersDownTo(folder).map((path) => `${path}/${FOLDER_FILE}`)) {
    const loaded = loadFile(root, file, folderShape);
    if (loaded) parts.push({ file, ...loaded });
  }
  return parts.map(({ file, data, warnings }) => scopeFile(file, data, warnings));
}
