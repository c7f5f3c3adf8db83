// Text that is gathered now and written out later, at a cost in memory that does not grow with it.
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export interface Spool {
  add(key: string, text: string): void;
  /** All that was added under a key, in order. */
  read(key: string): Iterable<string | Uint8Array>;
}

const MOST_HELD_CHARS = 256 * 1024;

/** It has no name on disk, so that not even a kill leaves it behind. */
function openScratchFile(): number {
  const folder = mkdtempSync(join(tmpdir(), "wirecall-"));
  const file = openSync(join(folder, "report"), "w+", 0o600);
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  try {
    remove();
  } catch {
    // Windows may refuse while the file is open.
    process.on("exit", () => (closeSync(file), remove()));
  }
  return file;
}

export function createSpool(): Spool {
  const parts = new Map<string, { written: [start: number, length: number][]; held: string }>();
  let file: number | undefined;
  let [size, heldChars] = [0, 0];
  let canWrite = true;

  function writeHeld(): void {
    file ??= openScratchFile();
    for (const part of parts.values()) {
      if (part.held === "") continue;
      const bytes = Buffer.from(part.held);
      writeFileSync(file, bytes);
      part.written.push([size, bytes.length]);
      size += bytes.length;
      part.held = "";
    }
    heldChars = 0;
  }

  return {
    add(key, text) {
      const part = parts.get(key) ?? { written: [], held: "" };
      parts.set(key, part);
      part.held += text;
      heldChars += text.length;
      try {
        if (canWrite && heldChars > MOST_HELD_CHARS) writeHeld();
      } catch {
        // With no room for a temporary file, memory must do.
        canWrite = false;
      }
    },
    *read(key) {
      const { written = [], held = "" } = parts.get(key) ?? {};
      for (const [start, length] of written) {
        const bytes = Buffer.allocUnsafe(length);
        yield bytes.subarray(0, readSync(file as number, bytes, 0, length, start));
      }
      yield held;
    },
  };
}
