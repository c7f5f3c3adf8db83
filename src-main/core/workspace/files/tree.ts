import { type Dirent, statSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { type ErrorReport, toReport, WirecallError } from "../../errors.ts";
import { decodeText } from "../../text.ts";
import { type FolderFile, folderShape, requestShape } from "./formats.ts";
import { FOLDER_FILE, isYaml, stemOf } from "./layout.ts";
import { naturalOrder, titleOf } from "./names.ts";
import { loadFile, locate, readLocated } from "./store.ts";
import { listFolder } from "./workspace.ts";
import { parseFile } from "./yaml-read.ts";

/** A request or folder. A tree is a list of them, each folder followed by what it holds. */
export interface Entry {
  kind: "request" | "folder";
  path: string;
  name: string;
  method?: string;
  /** Why it cannot be read. */
  problem?: ErrorReport;
}

/** Spares a later reading of the tree the files that have not changed. */
export type TreeCache = Map<string, { stamp: string; entry: Entry }>;

export interface TreeOptions {
  cache?: TreeCache;
  /** Takes names and methods from their lines. Ten times as fast, but blind to most faults. */
  outline?: boolean;
  signal?: AbortSignal;
}

/** Reading gives way this often, so that a call made meanwhile does not wait for it. */
const SLICE_MS = 2;
const OUTLINE = /^(name|method):[ \t]*(.*?)[ \t]*$/gm;
const PLAIN_VALUE = /^[\p{L}\p{N}][^#:]*$/u;

function outlineOf(text: string): { name?: string; method?: string } | undefined {
  const lines = [...text.matchAll(OUTLINE)];
  if (!lines.every(([, , value = ""]) => PLAIN_VALUE.test(value))) return undefined;
  return Object.fromEntries(lines.map(([, key = "", value]) => [key, value]));
}

function isMember(file: Dirent): boolean {
  return file.isFile() ? isYaml(file.name) && file.name !== FOLDER_FILE : file.name !== FOLDER_FILE;
}

/** A folder's requests and folders: first those that `order` names, then the rest. */
export function listMembers(root: string, folder: string, order: string[] = []): Dirent[] {
  const ranks = new Map(order.map((name, index) => [stemOf(name).normalize(), index]));
  return listFolder(root, folder)
    .filter(isMember)
    .map((file) => {
      const stem = stemOf(file.name).normalize();
      return { file, stem, rank: ranks.get(stem) ?? order.length };
    })
    .sort((a, b) => a.rank - b.rank || naturalOrder(a.stem, b.stem))
    .map(({ file }) => file);
}

function readRequest(root: string, path: string, link: boolean, options: TreeOptions): Entry {
  const { cache, outline } = options;
  const entry: Entry = { kind: "request", path, name: titleOf(stemOf(path)) };
  try {
    const location = link ? locate(root, path) : join(root, path);
    if (cache) {
      const { ino, size, mtimeMs, ctimeMs } = statSync(location);
      const stamp = `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
      const known = cache.get(path);
      if (known?.stamp === stamp) return known.entry;
      if (!outline) cache.set(path, { stamp, entry });
    }
    const bytes = readLocated(location, path);
    if (bytes === undefined) {
      throw new WirecallError("file", "It links to nothing.", { place: { file: path } });
    }
    const text = decodeText(bytes, path);
    const { name, method } =
      (outline && outlineOf(text)) || parseFile(text, path, requestShape).data;
    return Object.assign(entry, { name: name || entry.name, method });
  } catch (error) {
    return Object.assign(entry, { problem: toReport(error) });
  }
}

/** A folder and all below it, in running order. What is broken is marked, and stops nothing. */
export async function readTree(
  root: string,
  top: string,
  options: TreeOptions = {},
): Promise<Entry[]> {
  const entries: Entry[] = [];
  let pauseAt = performance.now() + SLICE_MS;
  async function visit(path: string): Promise<void> {
    const entry: Entry = { kind: "folder", path, name: titleOf(stemOf(path)) };
    entries.push(entry);
    let settings: FolderFile | undefined;
    let members: Dirent[] = [];
    try {
      settings = loadFile(root, `${path}/${FOLDER_FILE}`, folderShape)?.data;
      if (settings?.name) entry.name = settings.name;
    } catch (error) {
      entry.problem = toReport(error);
    }
    try {
      members = listMembers(root, path, settings?.order);
    } catch (error) {
      entry.problem = toReport(error);
    }
    for (const member of members) {
      const memberPath = `${path}/${member.name}`;
      if (member.isDirectory()) await visit(memberPath);
      else entries.push(readRequest(root, memberPath, member.isSymbolicLink(), options));
      if (performance.now() < pauseAt) continue;
      await setImmediate();
      options.signal?.throwIfAborted();
      pauseAt = performance.now() + SLICE_MS;
    }
  }
  await visit(top);
  return entries;
}
