import { randomUUID } from "node:crypto";
import { readFile, rename, rm, utimes, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { homePath, makePrivateFolder } from "../../home.ts";
import { pruneFolder } from "../prune.ts";
import type { BatchResult } from "./batch.ts";

// An entry is a line of JSON, then the set. Being a cache, it fails in silence.
const FORMAT = 2;

const folder = (): string => homePath("cache", `protos-${FORMAT}`);

export async function readCached(key: string): Promise<BatchResult | undefined> {
  try {
    const path = join(folder(), key);
    const bytes = await readFile(path);
    const end = bytes.indexOf("\n");
    const head = JSON.parse(bytes.toString("utf8", 0, end)) as {
      size: number;
      outcomes: BatchResult["outcomes"];
    };
    const set = bytes.subarray(end + 1);
    await utimes(path, new Date(), new Date()).catch(() => undefined);
    return set.length === head.size ? { set, outcomes: head.outcomes } : undefined;
  } catch {
    return undefined;
  }
}

export async function writeCached(key: string, { set, outcomes }: BatchResult): Promise<void> {
  const head = JSON.stringify({ version: FORMAT, size: set.length, outcomes });
  const draft = join(folder(), randomUUID());
  try {
    makePrivateFolder(folder());
    await writeFile(draft, [`${head}\n`, set]);
    await rename(draft, join(folder(), key));
  } catch {
    await rm(draft, { force: true }).catch(() => undefined);
  }
}

export function pruneCache(): Promise<void> {
  return pruneFolder(folder());
}
