// Finds the .proto file on an import path that declares a type which no loaded file imports, as
// the type of an error's detail or of an Any often is.
import { resolve } from "node:path";
import { Cursor } from "../catalog/cursor.ts";
import type { IndexedFile } from "../catalog/file.ts";
import { compileProtos } from "./compile.ts";
import { scanFolder } from "./folders.ts";
import { readProto } from "./read.ts";
import { scanHeader, topLevelMessages } from "./source-text.ts";

/** A root may be a whole monorepo. */
const MOST_FOLDERS = 5000;
/** FileDescriptorProto.service. */
const SERVICE = 6;

/** The files by the full names of their top-level messages. The first root wins, as for imports. */
async function indexRoots(roots: string[]): Promise<Map<string, string>> {
  const index = new Map<string, string>();
  for (const root of roots) {
    const scan = await scanFolder(root, { maxFolders: MOST_FOLDERS }).catch(() => undefined);
    for (const path of scan?.files ?? []) {
      const text = await readProto(path).catch(() => "");
      const prefix = scanHeader(text).package.replace(/.$/, "$&.");
      for (const name of topLevelMessages(text)) {
        if (!index.has(prefix + name)) index.set(prefix + name, path);
      }
    }
  }
  return index;
}

function withoutServices(file: IndexedFile): IndexedFile {
  const kept: Buffer[] = [];
  for (const at = new Cursor(file.bytes); at.next();)
    if (at.field !== SERVICE) kept.push(at.whole());
  return { ...file, services: [], bytes: Buffer.concat(kept) };
}

/** The roots are read on first use. What it finds brings types alone, and no service to call. */
export function typeFinder(paths: string[]): (name: string) => Promise<IndexedFile[]> {
  const roots = [...new Set(paths.map((path) => resolve(path)))];
  let indexing: Promise<Map<string, string>> | undefined;
  return async (name) => {
    const index = await (indexing ??= indexRoots(roots));
    const parts = name.split(".");
    const outer = parts.map((_, count) => parts.slice(0, count + 1).join("."));
    const path = outer.map((one) => index.get(one)).find((one) => one !== undefined);
    if (path === undefined) return [];
    const { files } = await compileProtos([path], roots, {});
    return files.map(withoutServices);
  };
}
