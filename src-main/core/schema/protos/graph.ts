import { realpath, stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { toReport } from "../../errors.ts";
import { fileError } from "../../files.ts";

import type { ImportRoot, LoadControl, SchemaNote } from "../schema.ts";
import { type BufConfig, leavesOut } from "./buf.ts";
import { chooseImports } from "./choose.ts";
import { scanFolder } from "./folders.ts";
import { ImportLocator, once } from "./imports.ts";
import { nameSources } from "./naming.ts";
import { readProto } from "./read.ts";
import { type ImportStatement, scanHeader } from "./source-text.ts";

export interface Import extends ImportStatement {
  target?: Source | "builtin";
  /** The file's real name, where the import has it in another case. */
  spelling?: string;
}

export interface Source {
  path: string;
  /** The one name under which it is compiled, however its importers spell it. */
  name: string;
  package: string;
  text: string;
  imports: Import[];
  /** buf dependencies that might have held a missing import. */
  uncached: string[];
}

export interface SourceGraph {
  sources: Source[];
  roots: ImportRoot[];
  /** Where a change can alter the schema. */
  folders: string[];
  notes: SchemaNote[];
}

const READ_AT_ONCE = 64;

function noteOf(error: unknown, file: string): SchemaNote {
  const { message, fix, place } = toReport(error);
  return { level: "error", message, fix, place: place ?? { file } };
}

async function findEntry(entry: string, importPaths: string[]): Promise<[string, boolean]> {
  let failure: unknown;
  for (const path of [resolve(entry), ...importPaths.map((root) => resolve(root, entry))]) {
    try {
      return [path, (await stat(path)).isDirectory()];
    } catch (cause) {
      failure ??= cause;
    }
  }
  throw fileError(failure, "open", entry);
}

/** Reads the named files and folders, and whatever they import. */
export async function readGraph(
  entries: string[],
  importPaths: string[],
  { signal, onProgress }: LoadControl,
): Promise<SourceGraph> {
  const notes: SchemaNote[] = [];
  const given = importPaths.map((path) => resolve(path));
  for (const path of given) {
    if (
      await stat(path).then(
        (each) => each.isDirectory(),
        () => false,
      )
    )
      continue;
    notes.push({ level: "error", message: `The import path ${path} is not a folder.` });
  }
  const named: string[] = [];
  const inFolders: string[][] = [];
  const openedFolders: string[] = [];
  const folders: string[][] = [given];
  for (const entry of entries) {
    const [path, isFolder] = await findEntry(entry, given);
    (isFolder ? openedFolders : named).push(path);
    if (!isFolder) continue;
    const scan = await scanFolder(path, { signal });
    for (const { folder, cause } of scan.unreadable) {
      notes.push(noteOf(fileError(cause, "read the folder", folder), folder));
    }
    if (scan.files.length + scan.unreadable.length === 0) {
      notes.push({ level: "error", message: `There are no .proto files in ${path}.` });
    }
    inFolders.push(scan.files);
    folders.push(scan.folders);
  }

  const locator = new ImportLocator(given, [...named, ...inFolders.flat()], openedFolders, signal);
  const readSource = once(async (path): Promise<Source> => {
    const text = await readProto(path);
    return { path, name: "", text, uncached: [], ...scanHeader(text) };
  });
  const configs = new Set<BufConfig>();
  const queue = new Set(named);
  for (const path of inFolders.flat()) {
    const governing = await locator.bufConfigs(dirname(path));
    if (!governing.some((config) => leavesOut(config, path, openedFolders))) queue.add(path);
  }

  const roots = new Map(
    given.map((path): [string, ImportRoot] => [path, { path, origin: "given" }]),
  );
  // One file may be reached by several paths, through links.
  const byRealPath = new Map<string, Source>();
  const byPath = new Map<string, Source>();
  const targets = new Map<Import, string>();
  for (let done = 0; done < queue.size;) {
    signal?.throwIfAborted();
    onProgress?.({ done, total: queue.size, label: "Reading" });
    const paths = [...queue].slice(done, done + READ_AT_ONCE);
    done += paths.length;
    const reads = await Promise.allSettled(
      paths.map(
        async (path) => [await readSource(path), await realpath(path).catch(() => path)] as const,
      ),
    );
    for (const [index, read] of reads.entries()) {
      if (read.status === "rejected") {
        notes.push(noteOf(read.reason, paths[index] ?? ""));
        continue;
      }
      const [source, real] = read.value;
      byPath.set(source.path, byRealPath.get(real) ?? source);
      if (byRealPath.has(real)) continue;
      byRealPath.set(real, source);
      for (const config of await locator.bufConfigs(dirname(source.path))) {
        configs.add(config);
        source.uncached.push(...config.uncached);
      }
      for (const [statement, found] of await chooseImports(source, locator, readSource)) {
        statement.spelling = found.spelling;
        if (found.path === undefined) {
          statement.target = "builtin";
          continue;
        }
        if (found.root && !roots.has(found.root.path)) roots.set(found.root.path, found.root);
        targets.set(statement, found.path);
        queue.add(found.path);
      }
    }
  }
  for (const [statement, path] of targets) statement.target = byPath.get(path);

  const sources = [...byRealPath.values()];
  const modules = [...configs].flatMap((config) => config.roots);
  nameSources(sources, {
    declared: [...given, ...modules],
    found: [...roots.keys()],
    openedFolders,
  });
  folders.push(
    [...queue, ...byRealPath.keys()].map((path) => dirname(path)),
    [...roots.keys()],
  );
  return {
    sources,
    roots: [...roots.values()],
    folders: [...new Set(folders.flat())],
    notes: [...notes, ...[...configs].flatMap((config) => config.notes)],
  };
}
