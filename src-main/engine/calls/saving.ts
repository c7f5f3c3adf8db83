import { randomUUID } from "node:crypto";
import { open, rename, rm } from "node:fs/promises";
import { messageOf } from "../../core/errors.ts";
import { fileError } from "../../core/files.ts";
import type { LiveCall } from "./live-call.ts";
import { type MatchSet, walker } from "./match-set.ts";
import type { LogEntry } from "./message-log.ts";
import { printerFor } from "./reading.ts";
import { scan } from "./scan.ts";
import type { ViewOptions } from "./state.ts";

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

export interface ExportOptions {
  view: ViewOptions;
  matches: MatchSet | undefined;
  /** Puts each message in an object that has its number, direction and time. */
  timed?: boolean;
  /** Writes printable bytes as `{"text": ...}`. */
  bytes?: "text";
}

/**
 * Writes the log as it stands, or its matches, one message a line. A message that cannot be read
 * becomes a line with its bytes and the reason. Resolves to the number of lines.
 */
export function writeNdjson(
  call: LiveCall,
  { view, matches, timed, bytes }: ExportOptions,
  write: Write,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<number> {
  const total = matches?.size ?? call.log.count;
  const print = printerFor(call, view, { indent: 0, bytes });
  const indexAt = walker(matches);
  let lines = "";

  function withTime(json: string, index: number, { sent, ms }: LogEntry): string {
    const time = new Date(call.startedAt + ms).toISOString();
    const direction = sent ? "sent" : "received";
    return `{"number":${index + 1},"direction":"${direction}","time":"${time}","elapsedMs":${ms.toFixed(3)},"message":${json}}`;
  }

  function visit(position: number): void | Promise<void> {
    const index = indexAt(position);
    const entry = call.log.get(index);
    const add = (json: string): void =>
      void (lines += `${timed ? withTime(json, index, entry) : json}\n`);
    const addFault = (error: unknown): void => {
      const base64 = Buffer.from(entry.message).toString("base64");
      add(JSON.stringify({ "@error": messageOf(error), "@bytes": base64 }));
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
