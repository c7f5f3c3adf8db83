import { createReadStream, fstatSync, statSync } from "node:fs";
import { isatty } from "node:tty";
import { WirecallError } from "../core/errors.ts";
import { fileError } from "../core/files.ts";
import { formatBytes, MIB } from "../core/limits.ts";

/** Just under the longest string that Node can hold. */
export const MAX_BODY_BYTES: number = 500 * MIB;

/** A file or standard input, from which a body is read. */
export interface Source {
  name: string;
  /** Known for a regular file alone. */
  size?: number;
  isTerminal: boolean;
  chunks(): AsyncIterable<Buffer>;
}

/** `-` is standard input. A file that cannot be read is refused at once. */
export function openSource(path: string): Source {
  const isStdin = path === "-";
  const name = isStdin ? "standard input" : path;
  const action = "read the body from";
  async function* chunks(): AsyncIterable<Buffer> {
    try {
      yield* (isStdin ? process.stdin : createReadStream(path)) as AsyncIterable<Buffer>;
    } catch (cause) {
      throw fileError(cause, action, name);
    }
  }
  try {
    const stats = isStdin ? fstatSync(0) : statSync(path);
    if (stats.isDirectory()) throw fileError({ code: "EISDIR" }, action, name);
    // A file under /proc has content and claims no size.
    const size = stats.isFile() && stats.size > 0 ? stats.size : undefined;
    return { name, size, isTerminal: isStdin && isatty(0), chunks };
  } catch (cause) {
    throw fileError(cause, action, name);
  }
}

export async function readAll(source: Source): Promise<Buffer> {
  const all: Buffer[] = [];
  let size = 0;
  for await (const chunk of source.chunks()) {
    size += chunk.length;
    if (Math.max(size, source.size ?? 0) > MAX_BODY_BYTES) {
      const limit = formatBytes(MAX_BODY_BYTES);
      throw new WirecallError("limit", `The body in ${source.name} is over the limit of ${limit}.`);
    }
    all.push(chunk);
  }
  return Buffer.concat(all);
}
