// Bruno, Kreya and Postman keep one file for each request, in folders.
import { existsSync } from "node:fs";
import { basename, dirname } from "node:path";
import { formatPlace, toReport } from "../../errors.ts";
import { type Collection, type ImportedFolder, type ImportedItem, skip } from "./collection.ts";
import { listSource, sortedBy } from "./foreign.ts";

export type Ranked<T> = T & { rank?: unknown };

export interface FolderReader {
  /** Undefined for a file that is no gRPC request. */
  request(file: string): Promise<Ranked<ImportedItem> | undefined>;
  folder(path: string): Promise<Ranked<Partial<ImportedFolder>>>;
  /** Leaves out folders that hold no requests. */
  ignores?(path: string): boolean;
}

/** A folder whose settings cannot be read must not fall back on another server, or its auth. */
const unreadable = (): Partial<ImportedFolder> => ({
  defaults: { address: "{{address_of_unread_folder}}", auth: { type: "none" } },
});

/** The nearest folder, from `start` upwards, of which `isRoot` holds. */
export async function findRoot(
  start: string,
  isRoot: (folder: string) => boolean | Promise<boolean>,
): Promise<string | undefined> {
  if (existsSync(start) && (await isRoot(start))) return start;
  return dirname(start) === start ? undefined : findRoot(dirname(start), isRoot);
}

/** One unreadable file is listed, and does not stop the others. */
export async function tolerantly<T>(
  collection: Collection,
  path: string,
  read: () => Promise<T>,
): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    const { message, place } = toReport(error);
    const file = basename(place?.file ?? path);
    skip(collection, formatPlace({ ...place, file }), message);
    return undefined;
  }
}

/** Fills a collection from `root`, with all that lies in `chosen`, a file or folder below it. */
export async function readFolders(
  collection: Collection,
  root: string,
  chosen: string,
  reader: FolderReader,
): Promise<Collection> {
  const within = (path: string, folder: string): boolean =>
    path === folder || (dirname(path) !== path && within(dirname(path), folder));
  const wanted = (path: string): boolean => within(path, chosen) || within(chosen, path);
  async function visit(path: string): Promise<Ranked<ImportedFolder>> {
    const own = (await tolerantly(collection, path, () => reader.folder(path))) ?? unreadable();
    const { files, folders } = await listSource(path);
    const items: Ranked<ImportedItem>[] = [];
    for (const folder of folders.filter(wanted)) {
      if (!reader.ignores?.(folder)) items.push(await visit(folder));
    }
    for (const file of files.filter(wanted)) {
      const item = await tolerantly(collection, file, () => reader.request(file));
      if (item) items.push(item);
    }
    return {
      ...own,
      name: own.name || basename(path),
      items: sortedBy(items, (item) => item.rank),
    };
  }
  const { name, base = [], ...rest } = await visit(root);
  collection.base.push(...base);
  return Object.assign(collection, rest, { name: collection.name || name });
}
