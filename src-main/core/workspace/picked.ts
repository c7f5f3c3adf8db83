// The files that the user has chosen in a dialog. Naming one in their own request needs no trust.
import { isAbsolute } from "node:path";
import { homePath } from "../home.ts";
import type { RequestSpec } from "../settings.ts";
import { readStored, writeStored } from "../stored.ts";
import { realPath } from "./files/find.ts";
import { liesIn } from "./files/store.ts";
import { pathsOf } from "./paths.ts";
import { grantNeeds, type Need } from "./trust.ts";

const VERSION = 1;
const MOST_KEPT = 500;

const listPath = (): string => homePath("trust", "picked.json");

async function readPicked(): Promise<unknown[]> {
  const paths = (await readStored(listPath(), VERSION))?.paths;
  return Array.isArray(paths) ? (paths as unknown[]) : [];
}

export async function notePicked(paths: string[]): Promise<void> {
  const all = new Set([...paths, ...(await readPicked())]);
  await writeStored(listPath(), VERSION, { paths: [...all].slice(0, MOST_KEPT) });
}

/** Only the very text that a dialog gave counts, and not another way to the same file. */
export async function pickedAmong(paths: string[]): Promise<string[]> {
  if (!paths.some((path) => isAbsolute(path))) return [];
  const picked = await readPicked().catch((): unknown[] => []);
  return paths.filter((path) => picked.includes(path));
}

/** The paths that a body may name as `{"file": ...}`. Only the encoder can tell which are meant so. */
export function bodyPathsOf({ body = "" }: RequestSpec): string[] {
  return [...body.matchAll(/"file"\s*:\s*("(?:[^"\\\n]|\\.){1,4096}")/g)].flatMap(
    ([, path = ""]) => {
      try {
        return [JSON.parse(path) as string];
      } catch {
        return [];
      }
    },
  );
}

/** Lets a workspace read the picked files that the user is saving into it. */
export async function trustPicked(
  root: string,
  old: RequestSpec,
  edited: RequestSpec,
): Promise<void> {
  const written = [...pathsOf(old), ...bodyPathsOf(old)];
  const added = [...pathsOf(edited), ...bodyPathsOf(edited)].filter(
    (path) => !written.includes(path),
  );
  const outside = (await pickedAmong(added)).filter((path) => !liesIn(root, path));
  await grantNeeds(
    root,
    outside.map((path): Need => ({ kind: "file", subject: realPath(path) })),
  );
}
