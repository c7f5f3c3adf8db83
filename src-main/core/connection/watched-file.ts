import { stat } from "node:fs/promises";
import { homedir } from "node:os";
import { resolve } from "node:path";
import { fileError, readBytes } from "../files.ts";
import { MIB } from "../limits.ts";

const MAX_BYTES = 16 * MIB;

export interface FileContent {
  path: string;
  bytes: Buffer;
  /** Changes whenever the file does. */
  stamp: string;
}

/** For a path as it is typed or pasted where no shell reads it: with `~`, quotes or stray spaces. */
export function fullPath(typed: string): string {
  const path = typed.trim().replace(/^"(.*)"$/s, "$1");
  return resolve(path.replace(/^~(?=[\\/])/, () => homedir()));
}

const known = new Map<string, FileContent>();

/** A certificate's or a key's file as it is now. It is read again only once it has changed. */
export async function currentFile(name: string, what: string): Promise<FileContent> {
  const path = fullPath(name);
  const stats = await stat(path).catch((cause: unknown) => {
    throw fileError(cause, `read ${what}`, path);
  });
  // A pipe, as in `--key <(vault read ...)`, can be read only once.
  const version = stats.isFile() ? [stats.size, stats.mtimeMs, stats.ctimeMs] : [];
  const stamp = [path, stats.ino, ...version].join(":");
  let content = known.get(path);
  if (content?.stamp !== stamp) {
    content = { path, stamp, bytes: await readBytes(path, what, MAX_BYTES) };
    known.set(path, content);
  }
  return content;
}
