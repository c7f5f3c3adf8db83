import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** A new folder holding the given files. It lies in the test's home, and is removed with it. */
export function tempFolder(files: Record<string, string | Uint8Array> = {}) {
  const parent = process.env.WIRECALL_HOME ?? tmpdir();
  const folder = realpathSync(mkdtempSync(join(parent, "files-")));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
