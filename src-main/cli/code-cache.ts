// The chunks that a command has run, with V8's compiled code, in one file that is quick to read.
// Any trouble with it means only a slower start.
import { readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { crc32 } from "node:zlib";
import { homePath, makePrivateFolder } from "../core/home.ts";

/** The build puts a hash of all chunks here, so that no other build's cache is taken. */
const BUILD = "WIRECALL_BUILD_HASH";
const KEPT_MS = 30 * 24 * 60 * 60 * 1000;

export interface Chunk {
  source: Buffer;
  code?: Buffer;
}

/** A cache holds the functions that had run when it was made, so each command has its own. */
function pathOf(command: string): string {
  return homePath("cache", "code", `${process.versions.v8}-${command}.bin`);
}

/** V8 would run damaged code. */
function checksum(content: Buffer): number {
  return crc32(content, crc32(BUILD));
}

/** A checksum, then for each chunk its name, source and code, each after its length. */
export function readCache(command: string): Map<string, Chunk> {
  const chunks = new Map<string, Chunk>();
  try {
    const file = readFileSync(pathOf(command));
    if (file.readUInt32BE() !== checksum(file.subarray(4))) return chunks;
    let at = 4;
    const next = (): Buffer => file.subarray(at + 4, (at += 4 + file.readUInt32BE(at)));
    while (at < file.length) chunks.set(next().toString(), { source: next(), code: next() });
  } catch {
    chunks.clear();
  }
  return chunks;
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

/** Drops what an older Node, or a command no longer in use, has left. */
function prune(folder: string): void {
  for (const name of readdirSync(folder)) {
    const path = join(folder, name);
    if (Date.now() - statSync(path).mtimeMs > KEPT_MS) rmSync(path, { recursive: true });
  }
}

export function writeCache(command: string, chunks: Map<string, Chunk>): void {
  const parts = [...chunks].flatMap(([name, { source, code }]) =>
    code ? [Buffer.from(name), source, code] : [],
  );
  const content = Buffer.concat(parts.flatMap((part) => [uint32(part.length), part]));
  try {
    const path = pathOf(command);
    const draft = `${path}.${process.pid}.tmp`;
    makePrivateFolder(dirname(path));
    writeFileSync(draft, Buffer.concat([uint32(checksum(content)), content]), { mode: 0o600 });
    renameSync(draft, path);
    prune(dirname(path));
  } catch {
    // With a read-only home, each start compiles.
  }
}
