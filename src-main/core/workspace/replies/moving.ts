// Keeps snapshots beside their requests, when those are renamed, moved or copied.
import { existsSync } from "node:fs";
import { cp, mkdir, rename, rmdir } from "node:fs/promises";
import { dirname } from "node:path";
import { fileError } from "../../files.ts";
import { foldersDownTo, parentOf } from "../files/layout.ts";
import { deleteEntry } from "../files/organize.ts";
import { locate } from "../files/store.ts";
import { repliesOf } from "./layout.ts";

async function carry(
  root: string,
  from: string,
  to: string,
  work: (source: string, target: string) => Promise<void>,
): Promise<void> {
  const targets = repliesOf(to);
  for (const [at, path] of repliesOf(from).entries()) {
    const target = targets[at] as string;
    if (!existsSync(locate(root, path))) continue;
    // What a deleted request left there goes to the trash. A change of case is the same file.
    if (path.toLowerCase() !== target.toLowerCase() && existsSync(locate(root, target)))
      await deleteEntry(root, target);
    try {
      await mkdir(dirname(locate(root, target)), { recursive: true });
      await work(locate(root, path), locate(root, target));
    } catch (cause) {
      throw fileError(cause, "write the snapshot", target);
    }
  }
}

export async function moveReplies(root: string, from: string, to: string): Promise<void> {
  await carry(root, from, to, rename);
  // Only an empty folder can be removed this way.
  for (const folder of foldersDownTo(parentOf(repliesOf(from)[0] as string)).reverse())
    await rmdir(locate(root, folder)).catch(() => {});
}

export function copyReplies(root: string, from: string, to: string): Promise<void> {
  return carry(root, from, to, (source, target) =>
    cp(source, target, { recursive: true, verbatimSymlinks: true }),
  );
}
