import { readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";

const MAX_BYTES = 512 * 1024 * 1024;
const MAX_ENTRIES = 1000;

/** Removes the entries of a cache's folder that were used longest ago, down to the limits. */
export async function pruneFolder(folder: string): Promise<void> {
  try {
    const paths = (await readdir(folder)).map((name) => join(folder, name));
    const entries = await Promise.all(
      paths.map(async (path) => ({ path, stats: await stat(path) })),
    );
    entries.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
    let bytes = 0;
    for (const [index, { path, stats }] of entries.entries()) {
      bytes += stats.size;
      if (bytes > MAX_BYTES || index >= MAX_ENTRIES) await rm(path, { force: true });
    }
  } catch {
    // Another process is pruning too.
  }
}
