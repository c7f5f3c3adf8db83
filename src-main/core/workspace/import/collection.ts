// What every importer makes of another client's files, before any of it is written.
import type { RequestSettings } from "../../settings.ts";
import type { RequestFile } from "../files/formats.ts";

export interface ImportedRequest {
  name: string;
  request: RequestFile;
}

export interface ImportedFolder {
  name: string;
  defaults?: RequestSettings;
  items: ImportedItem[];
}

export type ImportedItem = ImportedRequest | ImportedFolder;

export interface ImportedVariable {
  name: string;
  value: string;
  secret?: boolean;
}

export interface Collection extends ImportedFolder {
  /** The client that wrote it. */
  source: string;
  /** Those that hold in every environment. */
  variables: ImportedVariable[];
  environments: { name: string; variables: ImportedVariable[] }[];
  /** Schemas that came inside the export. Requests name them as `EMBEDDED/<path>`. */
  files: Map<string, string | Uint8Array>;
  /** What was not carried over, a sentence each. */
  skipped: string[];
}

export const EMBEDDED = "\0embedded";

export function newCollection(source: string, name: string): Collection {
  return {
    source,
    name,
    items: [],
    variables: [],
    environments: [],
    files: new Map(),
    skipped: [],
  };
}

/** Notes what an item had that Wirecall has no place for. */
export function skip(collection: Collection, item: string, what: string): void {
  const note = `${item}: ${what}`;
  if (!collection.skipped.includes(note)) collection.skipped.push(note);
}
