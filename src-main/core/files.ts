import { open } from "node:fs/promises";
import { messageOf, systemCode, WirecallError } from "./errors.ts";
import { formatBytes } from "./limits.ts";
import { decodeText } from "./text.ts";

const REASONS: Record<string, [reason: string, fix: string]> = {
  ENOENT: ["it does not exist", "Check the path."],
  ENOTDIR: ["a part of its path is not a folder", "Check the path."],
  EISDIR: ["it is a folder", "Name a file."],
  EEXIST: ["something else has that name", "Choose another name."],
  EACCES: ["permission is denied", "Check its permissions."],
  EPERM: ["permission is denied", "Check its permissions."],
  EROFS: ["the disk is read-only", "Choose another place."],
  ENOSPC: ["the disk is full", "Free some space and try again."],
};

/** Words a file system failure. `action` completes "Cannot ...", as in "read the key". */
export function fileError(cause: unknown, action: string, path: string): WirecallError {
  if (cause instanceof WirecallError) return cause;
  const [reason, fix] = REASONS[systemCode(cause) ?? ""] ?? [messageOf(cause), undefined];
  return new WirecallError("file", `Cannot ${action} ${path}: ${reason}.`, { fix, cause });
}

/** Reads a file that a user named, pipes included. `what` names it in errors: "the protoset". */
export async function readBytes(path: string, what: string, maxBytes: number): Promise<Buffer> {
  const refuse = (): never => {
    const message = `Cannot read ${what} ${path}: it is over the limit of ${formatBytes(maxBytes)}.`;
    throw new WirecallError("limit", message);
  };
  try {
    const file = await open(path);
    try {
      const stats = await file.stat();
      if (stats.size > maxBytes) refuse();
      if (stats.isFile()) return await file.readFile();
      const chunks: Buffer[] = [];
      let size = 0;
      for await (const chunk of file.createReadStream({ autoClose: false })) {
        size += (chunk as Buffer).length;
        if (size > maxBytes) refuse();
        chunks.push(chunk as Buffer);
      }
      return Buffer.concat(chunks);
    } finally {
      await file.close();
    }
  } catch (cause) {
    throw fileError(cause, `read ${what}`, path);
  }
}

export async function readText(path: string, what: string, maxBytes: number): Promise<string> {
  return decodeText(await readBytes(path, what, maxBytes), path);
}
