import { closeSync, type Dirent, openSync, readSync, statSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { type ErrorReport, toReport, WirecallError } from "../../errors.ts";
import { fileError } from "../../files.ts";
import { decodeText } from "../../text.ts";
import { type FolderFile, folderShape, type RequestFile, requestShape } from "./formats.ts";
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
  /** Takes names and methods from their lines. Far faster, but blind to most faults. */
  outline?: boolean;
  signal?: AbortSignal;
}

/** Reading gives way this often, so that a call made meanwhile does not wait for it. */
const SLICE_MS = 2;
const OUTLINE = /^(name|method):[ \t]*(.*?)[ \t]*$/gm;
const PLAIN_VALUE = /^[\p{L}\p{N}][^#:]*$/u;

const head = Buffer.allocUnsafe(8192);

/** What the start of a plain file says. Undefined where only a parser can tell. */
function outlineOf(location: string): { name?: string; method?: string } | undefined {
  const file = openSync(location, "r");
  let text: string;
  try {
    text = head.toString("utf8", 0, readSync(file, head));
  } finally {
    closeSync(file);
  }
  const lines = [...text.matchAll(OUTLINE)];
  const isPlain =
    !/[\0\ufeff\ufffd]/.test(text) && lines.every(([, , value = ""]) => PLAIN_VALUE.test(value));
  return isPlain ? Object.fromEntries(lines.map(([, key = "", value]) => [key, value])) : undefined;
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

function parsedAt(location: string, path: string): RequestFile {
  const bytes = readLocated(location, path);
  if (bytes) return parseFile(decodeText(bytes, path), path, requestShape).data;
  throw new WirecallError("file", "It links to nothing.", { place: { file: path } });
}

function readEntry(root: string, path: string, file: Dirent, options: TreeOptions): Entry {
  const { cache, outline } = options;
  const entry: Entry = { kind: "request", path, name: titleOf(stemOf(path)) };
  try {
    const location = file.isFile() ? `${root}/${path}` : locate(root, path);
    const stats = cache && statSync(location, { throwIfNoEntry: false });
    if (cache && stats) {
      const stamp = `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
      const known = cache.get(path);
      if (known?.stamp === stamp) return known.entry;
      if (!outline) cache.set(path, { stamp, entry });
    }
    const { name, method } =
      (outline && file.isFile() && outlineOf(location)) || parsedAt(location, path);
    return Object.assign(entry, { name: name || entry.name, method });
  } catch (error) {
    return Object.assign(entry, { problem: toReport(fileError(error, "read", path)) });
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
      else entries.push(readEntry(root, memberPath, member, options));
      if (performance.now() < pauseAt) continue;
      await setImmediate();
      options.signal?.throwIfAborted();
      pauseAt = performance.now() + SLICE_MS;
    }
  }
  await visit(top);
  return entries;
}
