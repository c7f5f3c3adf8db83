import { mkdir, readdir, stat } from "node:fs/promises";
import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { z } from "zod";
import { fileError } from "../../core/files.ts";
import { operation } from "../operation.ts";

export interface FolderEntry {
  name: string;
  path: string;
  isFolder: boolean;
}

export interface Listing {
  path: string;
  /** Absent from a root. */
  parent?: string;
  /** Folders first, then in the natural order of their names. */
  entries: FolderEntry[];
}

export interface FoundPath {
  path: string;
  kind: "file" | "folder" | "missing";
}

/** What the user typed, which may be relative to `from`, start with `~`, or stand in quotes. */
const typedPath = z.object({ path: z.string(), from: z.string().optional() });

function absolute({ path, from = "." }: z.infer<typeof typedPath>): string {
  const bare = path.trim().replace(/^"(.*)"$/, "$1");
  return resolve(from, bare.replace(/^~(?=$|[\\/])/, homedir));
}

async function kindAt(path: string): Promise<FoundPath["kind"]> {
  const stats = await stat(path).catch(() => undefined);
  if (!stats) return "missing";
  return stats.isDirectory() ? "folder" : "file";
}

async function list(path: string): Promise<Listing> {
  const found = await readdir(path, { withFileTypes: true }).catch((cause: unknown) => {
    throw fileError(cause, "open", path);
  });
  const entries = await Promise.all(
    found.map(async (entry): Promise<FolderEntry> => {
      const full = join(path, entry.name);
      const isFolder = entry.isSymbolicLink()
        ? (await kindAt(full)) === "folder"
        : entry.isDirectory();
      return { name: entry.name, path: full, isFolder };
    }),
  );
  const { compare } = new Intl.Collator("en", { numeric: true });
  entries.sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || compare(a.name, b.name));
  return { path, parent: basename(path) ? dirname(path) : undefined, entries };
}

/** The disk, for a page in a browser, which has no dialog that can name a path. */
export function createArea() {
  return {
    list: operation(typedPath, (input) => list(absolute(input))),
    find: operation(typedPath, async (input): Promise<FoundPath> => {
      const path = absolute(input);
      return { path, kind: await kindAt(path) };
    }),
    makeFolder: operation(z.string(), async (path) => {
      await mkdir(path, { recursive: true }).catch((cause: unknown) => {
        throw fileError(cause, "create", path);
      });
    }),
  };
}
