// Apart from the rest, so that a command outside any workspace loads no YAML parser to learn that.
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { ENVIRONMENTS, REQUESTS, ROOT_FILE } from "./layout.ts";

/** A path with its links followed, as far as it exists. */
export function realPath(path: string): string {
  try {
    if (existsSync(path)) return realpathSync.native(path);
  } catch {
    // It cannot be followed, so it counts as a plain name in its folder.
  }
  const parent = dirname(path);
  return parent === path ? path : join(realPath(parent), basename(path));
}

/** The workspace that a file or folder lies in, as its real path. */
export function findWorkspace(path: string): string | undefined {
  for (let folder = realPath(resolve(path)); ; folder = dirname(folder)) {
    if (existsSync(join(folder, ROOT_FILE))) return folder;
    if (dirname(folder) === folder) return undefined;
  }
}

/** The workspace that a path is, or whose requests or environments hold it. */
export function ownerOf(path: string): string | undefined {
  const root = findWorkspace(path);
  const [top] = relative(root ?? path, realPath(resolve(path))).split(sep);
  return top === "" || top === REQUESTS || top === ENVIRONMENTS ? root : undefined;
}
