// What every importer makes of another client's files, before any of it is written.
import type { RequestSettings, TlsSettings } from "../../settings.ts";
import type { RequestFile } from "../files/formats.ts";
import { Fields } from "./fields.ts";

export type Client = "Bruno" | "grpcui" | "Insomnia" | "Kreya" | "Postman" | "Yaak";

export interface ImportedVariable {
  name: string;
  value: string;
  /** Undefined leaves it to the name, the value and the use. */
  secret?: boolean;
}

export interface ImportedEnvironment {
  name: string;
  color?: string;
  variables: ImportedVariable[];
  defaults?: RequestSettings;
}

export interface ImportedCertificate extends Pick<TlsSettings, "ca" | "cert" | "key"> {
  /** A host, or a host and a port, with `*` for any text. */
  host: string;
  /** Where its relative paths start. */
  folder: string;
}

interface Entry {
  name: string;
  /** They win over the environment's. */
  variables?: ImportedVariable[];
  /** Settings that lie over its own in one environment. */
  byEnvironment?: Map<ImportedEnvironment, RequestSettings>;
}

export interface ImportedRequest extends Entry {
  request: RequestFile;
}

export interface ImportedFolder extends Entry {
  description?: string;
  defaults?: RequestSettings;
  /** Variables that an environment's win over. */
  base?: ImportedVariable[];
  /** For its own requests alone. */
  environments?: ImportedEnvironment[];
  certificates?: ImportedCertificate[];
  items: ImportedItem[];
}

export type ImportedItem = ImportedRequest | ImportedFolder;

export interface Collection extends ImportedFolder {
  source: Client;
  base: ImportedVariable[];
  environments: ImportedEnvironment[];
  /** Schemas that came inside the export. Requests name them as `EMBEDDED/<path>`. */
  files: Map<string, string | Uint8Array>;
  /** What was not carried over, a line each. */
  skipped: Set<string>;
  /** What was carried over in another form, or will act otherwise here. */
  notes: Set<string>;
  /** All that was read, by the name that the report gives it. */
  opened: [string, Fields][];
}

export const EMBEDDED = "\0embedded";

export function newCollection(source: Client, name: string): Collection {
  const [skipped, notes] = [new Set<string>(), new Set<string>()];
  const empty = { items: [], base: [], environments: [], files: new Map(), opened: [] };
  return { source, name, skipped, notes, ...empty };
}

/** Notes what an item had that Wirecall has no place for. */
export function skip(collection: Collection, item: string, what: string): void {
  collection.skipped.add(`${item}: ${what}`);
}

/** Whatever is not read from the result is listed under `item`. */
export function open(collection: Collection, item: string, data: unknown): Fields {
  const fields = new Fields(data);
  collection.opened.push([item, fields]);
  return fields;
}

export function listUnread(collection: Collection): void {
  for (const [item, fields] of collection.opened) {
    const keys = fields.unread();
    if (keys.length > 0)
      skip(collection, item, `the ${keys.length > 1 ? "keys" : "key"} ${keys.join(", ")}`);
  }
}

/** An item's own settings, to change in place. */
export const settingsOf = (item: ImportedItem): RequestFile =>
  "request" in item ? item.request : (item.defaults ??= {});

/** An item and all below it, each with the folders that it lies in, the outermost first. */
export function* walk(
  item: ImportedItem,
  above: ImportedFolder[] = [],
): Generator<[ImportedItem, ImportedFolder[]]> {
  yield [item, above];
  if ("items" in item) for (const child of item.items) yield* walk(child, [...above, item]);
}

export const itemsOf = (root: ImportedItem): ImportedItem[] =>
  Array.from(walk(root), ([item]) => item);

export function allVariables(collection: Collection): ImportedVariable[] {
  return itemsOf(collection).flatMap((item) => {
    const { base = [], environments = [] } = "items" in item ? item : {};
    return [base, item.variables ?? [], ...environments.map((one) => one.variables)].flat();
  });
}

/** The settings of every item and environment, to change in place. */
export function allSettings(collection: Collection): [string, RequestFile][] {
  const ofItems = itemsOf(collection).flatMap((item) =>
    [settingsOf(item), ...(item.byEnvironment?.values() ?? [])].map(
      (settings): [string, RequestFile] => [item.name, settings],
    ),
  );
  const ofEnvironments = collection.environments.map(
    ({ name, defaults }): [string, RequestFile] => [name, defaults ?? {}],
  );
  return [...ofItems, ...ofEnvironments];
}
