// V8's compiled code for the command line's chunks. Any trouble with it means only a slower start.
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import type { Script } from "node:vm";
import { crc32 } from "node:zlib";
import { homePath } from "../core/home.ts";

const CHECKSUM_BYTES = 4;
const KEPT_MS = 30 * 24 * 60 * 60 * 1000;

export interface Chunk {
  name: string;
  source: Buffer;
}

/** A cache holds the functions that had run when it was made, so each command has its own. */
function folderOf(command: string): string {
  return homePath("cache", "code", `${process.versions.v8}-${command}`);
}

/** V8 would run a damaged cache, or one made from another source of the same length. */
function checksum(source: Buffer, code: Buffer): Buffer {
  const bytes = Buffer.alloc(CHECKSUM_BYTES);
  bytes.writeUInt32BE(crc32(code, crc32(source)));
  return bytes;
}

export function readCode(command: string, { name, source }: Chunk): Buffer | undefined {
  try {
    const stored = readFileSync(join(folderOf(command), `${name}.bin`));
    const code = stored.subarray(0, -CHECKSUM_BYTES);
    return checksum(source, code).equals(stored.subarray(-CHECKSUM_BYTES)) ? code : undefined;
  } catch {
    return undefined;
  }
}

/** Drops what an older Node, or a command no longer in use, has left. */
function prune(parent: string): void {
  for (const name of readdirSync(parent)) {
    const path = join(parent, name);
    if (Date.now() - statSync(path).mtimeMs > KEPT_MS) rmSync(path, { recursive: true });
  }
}

export function writeCode(command: string, compiled: Map<Chunk, Script>): void {
  if (compiled.size === 0) return;
  try {
    const folder = folderOf(command);
    const draft = join(folder, `${process.pid}.tmp`);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    for (const [{ name, source }, script] of compiled) {
      const code = script.createCachedData();
      writeFileSync(draft, Buffer.concat([code, checksum(source, code)]), { mode: 0o600 });
      renameSync(draft, join(folder, `${name}.bin`));
    }
    prune(join(folder, ".."));
  } catch {
    // With a read-only home, each start compiles.
  }
}
