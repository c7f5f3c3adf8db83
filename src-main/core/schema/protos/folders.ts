import { type Dirent, statSync } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import { dirname, isAbsolute, join, relative, sep } from "node:path";

export function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

/** The folder, then each one above it. */
export function ancestors(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestors(parent)];
}

/** A path's name under a root, with forward slashes, or undefined if it lies elsewhere. */
export function nameUnder(root: string, path: string): string | undefined {
  const name = relative(root, path);
  const outside = name === ".." || name.startsWith(`..${sep}`) || isAbsolute(name);
  return outside ? undefined : name.replaceAll(sep, "/");
}

export interface FolderScan {
  files: string[];
  folders: string[];
  unreadable: { folder: string; cause: unknown }[];
}

/** The .proto files under a folder, level by level. Hidden folders and node_modules are passed by. */
export async function scanFolder(
  root: string,
  { signal, maxFolders = Infinity }: { signal?: AbortSignal; maxFolders?: number },
): Promise<FolderScan> {
  const scan: FolderScan = { files: [], folders: [root], unreadable: [] };
  const followed = [await realpath(root)];

  async function isNewFolder(entry: Dirent, path: string): Promise<boolean> {
    if (!entry.isSymbolicLink()) return entry.isDirectory();
    const target = await realpath(path).catch(() => undefined);
    if (target === undefined || !(await stat(target)).isDirectory()) return false;
    const overlaps = (seen: string): boolean =>
      nameUnder(seen, target) !== undefined || nameUnder(target, seen) !== undefined;
    return !followed.some(overlaps) && followed.push(target) > 0;
  }

  for (const folder of scan.folders) {
    signal?.throwIfAborted();
    const entries = await readdir(folder, { withFileTypes: true }).catch((cause: unknown) => {
      scan.unreadable.push({ folder, cause });
      return [];
    });
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
      const path = join(folder, entry.name);
      if (await isNewFolder(entry, path)) {
        if (scan.folders.length < maxFolders) scan.folders.push(path);
      } else if (/\.proto$/i.test(entry.name) && (entry.isFile() || isFile(path))) {
        scan.files.push(path);
      }
    }
  }
  scan.files.sort();
  return scan;
}
