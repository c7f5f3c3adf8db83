import { randomUUID } from "node:crypto";
import { open, rename, rm } from "node:fs/promises";
import { messageOf } from "../../core/errors.ts";
import { fileError } from "../../core/files.ts";
import type { LiveCall } from "./live-call.ts";
import type { MatchSet } from "./match-set.ts";
import { printerFor } from "./reading.ts";
import { scan } from "./scan.ts";
import type { ViewOptions } from "./state.ts";

const MATCHES_AT_ONCE = 4096;

export type Write = (data: string | Uint8Array) => Promise<void>;

/** Writes beside the path and then renames, so a failed or cancelled save replaces nothing. */
export async function saveFile<T>(path: string, fill: (write: Write) => Promise<T>): Promise<T> {
  const draft = `${path}.${randomUUID().slice(0, 8)}.part`;
  try {
    const file = await open(draft, "wx");
    const result = await fill((data) => file.writeFile(data)).finally(() => file.close());
    await rename(draft, path);
    return result;
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => {});
    throw fileError(cause, "write", path);
  }
}

/**
 * Writes the log as it stands, or its matches, one message a line. A message that cannot be read
 * becomes a line with its bytes and the reason. Resolves to the number of lines.
 */
export function writeNdjson(
  call: LiveCall,
  { view, matches }: { view: ViewOptions; matches: MatchSet | undefined },
  write: Write,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<number> {
  const total = matches?.size ?? call.log.count;
  const print = printerFor(call, view, 0);
  let lines = "";
  let indexes: number[] = [];

  function indexAt(position: number): number {
    if (!matches) return position;
    if (position % MATCHES_AT_ONCE === 0) indexes = matches.slice(position, MATCHES_AT_ONCE);
    return indexes[position % MATCHES_AT_ONCE] as number;
  }

  function visit(position: number): void | Promise<void> {
    const entry = call.log.get(indexAt(position));
    const add = (text: string): void => void (lines += `${text}\n`);
    const addFault = (error: unknown): void => {
      const bytes = Buffer.from(entry.message).toString("base64");
      add(JSON.stringify({ "@error": messageOf(error), "@bytes": bytes }));
    };
    try {
      const text = print(entry);
      return typeof text === "string" ? add(text) : text.then(add, addFault);
    } catch (error) {
      addFault(error);
    }
  }

  async function onPause(done: number): Promise<void> {
    const text = lines;
    lines = "";
    await write(text);
    onProgress(done / total);
  }

  return scan(0, () => total, visit, { signal, onPause });
}
