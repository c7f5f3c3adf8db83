// Reads and writes one file of a workspace. `root` is the workspace's real, absolute path.
import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { Readable } from "node:stream";
import type { z } from "zod";
import { systemCode, WirecallError } from "../../errors.ts";
import { fileError } from "../../files.ts";
import { formatBytes, MAX_WORKSPACE_FILE_BYTES } from "../../limits.ts";
import { decodeText, detectEncoding } from "../../text.ts";
import { realPath } from "./find.ts";
import { editText } from "./yaml-edit.ts";
import { type Parsed, parseFile } from "./yaml-read.ts";

export interface Loaded<T> extends Parsed<T> {
  /** Changes when the file's bytes do. */
  revision: string;
}

export function liesIn(root: string, path: string): boolean {
  const way = relative(root, realPath(path));
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** Where a workspace's own file is on disk. A cloned link must not lead a read or write away. */
export function locate(root: string, path: string): string {
  const location = join(root, path);
  if (liesIn(root, location)) return location;
  throw new WirecallError("workspace", "It leads out of the workspace.", {
    fix: "Put the file itself in the workspace, in place of a link.",
    place: { file: path },
  });
}

function refuseLarge(size: number, path: string): void {
  if (size <= MAX_WORKSPACE_FILE_BYTES) return;
  const limit = formatBytes(MAX_WORKSPACE_FILE_BYTES);
  throw new WirecallError("limit", `The file is over the limit of ${limit} for a workspace file.`, {
    place: { file: path },
  });
}

/** Synchronous, since thousands of small files are read several times faster that way. */
export function readLocated(location: string, path: string): Buffer | undefined {
  try {
    const stats = statSync(location, { throwIfNoEntry: false });
    if (stats === undefined) return undefined;
    if (!stats.isFile()) {
      throw new WirecallError("workspace", "It is not a plain file.", { place: { file: path } });
    }
    refuseLarge(stats.size, path);
    return readFileSync(location);
  } catch (cause) {
    if (systemCode(cause) === "ENOENT") return undefined;
    throw fileError(cause, "read", path);
  }
}

const revisionOf = (bytes: Buffer): string => createHash("sha256").update(bytes).digest("hex");

/** Every call reads the files that it inherits from, and parsing costs far more than reading. */
const parsedLately = new Map<string, { bytes: Buffer; shape: unknown; loaded: Loaded<unknown> }>();
const PARSED_KEPT = 32;

/** Undefined when there is no such file. The result may be shared, so it must not be changed. */
export function loadFile<T>(
  root: string,
  path: string,
  shape: z.ZodType<T>,
): Loaded<T> | undefined {
  const bytes = readLocated(locate(root, path), path);
  if (bytes === undefined) return undefined;
  const known = parsedLately.get(path);
  const loaded =
    known?.shape === shape && known.bytes.equals(bytes)
      ? (known.loaded as Loaded<T>)
      : { ...parseFile(decodeText(bytes, path), path, shape), revision: revisionOf(bytes) };
  parsedLately.delete(path);
  parsedLately.set(path, { bytes, shape, loaded });
  for (const oldest of [...parsedLately.keys()].slice(0, -PARSED_KEPT)) parsedLately.delete(oldest);
  return loaded;
}

export function requireFile<T>(root: string, path: string, shape: z.ZodType<T>): Loaded<T> {
  const loaded = loadFile(root, path, shape);
  if (loaded) return loaded;
  throw new WirecallError("not-found", `There is no ${path} in the workspace ${root}.`);
}

/** Encodes text as the file's old bytes were, byte-order mark included. */
function encodeLike(text: string, old: Buffer): Buffer {
  const encoding = detectEncoding(old);
  const marked = new TextDecoder(encoding, { ignoreBOM: true }).decode(old.subarray(0, 4));
  const whole = marked.startsWith("\ufeff") ? `\ufeff${text}` : text;
  if (encoding === "utf-8") return Buffer.from(whole);
  const bytes = Buffer.from(whole, "utf16le");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}

export async function writeBytes(root: string, path: string, bytes: Buffer): Promise<void> {
  // Loaded late: a run only reads, and this module takes over Ctrl+C.
  const { writeFile } = await import("atomically");
  try {
    // As a stream, because a buffer goes out in one write, which a full disk may cut short.
    await writeFile(locate(root, path), Readable.from([bytes]));
  } catch (cause) {
    throw fileError(cause, "write", path);
  }
}

function refuseChanged(bytes: Buffer | undefined, path: string, revision?: string | null): void {
  if (revision === undefined || revision === (bytes ? revisionOf(bytes) : null)) return;
  throw new WirecallError("workspace", "The file has changed on disk, so it was not saved.", {
    fix: "Choose which version to keep.",
    place: { file: path },
    detail: { conflict: true },
  });
}

/**
 * Changes or creates a file atomically, and returns its new revision. A broken file throws and is
 * left alone. So does one that is no longer at `revision`, where null stands for no file.
 * `announce` learns the new revision before the file has it.
 */
export async function updateFile<T>(
  root: string,
  path: string,
  shape: z.ZodType<T>,
  change: (data: T) => T,
  revision?: string | null,
  announce?: (revision: string) => Promise<void>,
): Promise<string> {
  const old = readLocated(locate(root, path), path);
  refuseChanged(old, path, revision);
  const text = old ? decodeText(old, path) : "";
  const edited = editText(text, path, shape, change(parseFile(text, path, shape).data));
  if (old && edited === text) return revisionOf(old);
  const bytes = old ? encodeLike(edited, old) : Buffer.from(edited);
  refuseLarge(bytes.length, path);
  if (announce) {
    await announce(revisionOf(bytes));
    refuseChanged(readLocated(locate(root, path), path), path, revision);
  }
  await writeBytes(root, path, bytes);
  return revisionOf(bytes);
}
