import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { join } from "node:path";
import { makePrivateFolder } from "../../core/home.ts";

export interface SpillFile {
  write(bytes: Uint8Array, position: number): void;
  read(into: Uint8Array, position: number): void;
  close(): void;
}

/**
 * A private file with no name: it is unlinked as soon as it is open, so the system frees it however
 * the process ends. Its writes block, which slows the server down to what the disk can take.
 */
export function openSpillFile(folder: string): SpillFile {
  makePrivateFolder(folder);
  const path = join(folder, randomUUID());
  const descriptor = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  return {
    write(bytes, position) {
      for (let done = 0; done < bytes.length;) {
        done += writeSync(descriptor, bytes, done, bytes.length - done, position + done);
      }
    },
    read(into, position) {
      for (let done = 0; done < into.length;) {
        const read = readSync(descriptor, into, done, into.length - done, position + done);
        if (read === 0) throw new Error("The message log on disk was cut short.");
        done += read;
      }
    },
    close: () => closeSync(descriptor),
  };
}
