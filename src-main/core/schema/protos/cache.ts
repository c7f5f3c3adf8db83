import { randomUUID } from "node:crypto";
import { mkdir, readdir, readFile, rename, rm, stat, utimes, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { homePath } from "../../home.ts";
import type { BatchResult, Complaint } from "./batch.ts";

// An entry is a line of JSON, then the set. Being a cache, it fails in silence.
const FORMAT = 1;
const MAX_BYTES = 512 * 1024 * 1024;
const MAX_ENTRIES = 1000;

const folder = (): string => homePath("cache", `protos-${FORMAT}`);

export async function readCached(key: string): Promise<BatchResult | undefined> {
  try {
    const path = join(folder(), key);
    const bytes = await readFile(path);
    const end = bytes.indexOf("\n");
    const head = JSON.parse(bytes.toString("utf8", 0, end)) as {
      size: number;
      complaints: Complaint[];
    };
    const set = bytes.subarray(end + 1);
    await utimes(path, new Date(), new Date()).catch(() => undefined);
    return set.length === head.size ? { set, complaints: head.complaints } : undefined;
  } catch {
    return undefined;
  }
}

export async function writeCached(key: string, { set, complaints }: BatchResult): Promise<void> {
  const head = JSON.stringify({ version: FORMAT, size: set.length, complaints });
  const draft = join(folder(), randomUUID());
  try {
    await mkdir(folder(), { recursive: true, mode: 0o700 });
    await writeFile(draft, [`${head}\n`, set]);
    await rename(draft, join(folder(), key));
  } catch {
    await rm(draft, { force: true }).catch(() => undefined);
  }
}

/** Removes the entries that were used longest ago, down to the limits. */
export async function pruneCache(): Promise<void> {
  try {
    const paths = (await readdir(folder())).map((name) => join(folder(), name));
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
