import { spawnSync } from "node:child_process";
import { mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { WirecallError } from "../../core/errors.ts";
import { readText } from "../../core/files.ts";
import { note } from "../output.ts";
import { MAX_BODY_BYTES } from "../source.ts";

/** The editor needs the terminal even when the call's input and output are pipes. */
function terminalOr(fallback: number | "ignore"): number | "ignore" {
  try {
    return openSync("/dev/tty", "r+");
  } catch {
    return fallback;
  }
}

function runEditor(file: string): void {
  const isWindows = process.platform === "win32";
  const editor = process.env.EDITOR || process.env.VISUAL || (isWindows ? "notepad" : "vi");
  const { stdin, stdout } = process;
  const stdio = [stdin.isTTY ? 0 : terminalOr("ignore"), stdout.isTTY ? 1 : terminalOr(2), 2];
  // The variable may hold arguments, as in `code --wait`, so a shell reads it.
  const { status } = isWindows
    ? spawnSync(`${editor} "${file}"`, { stdio, shell: true })
    : spawnSync("/bin/sh", ["-c", `${editor} "$1"`, "sh", file], { stdio });
  if (status === 0) return;
  throw new WirecallError("file", `The editor "${editor}" failed, so nothing was sent.`, {
    fix: "Set EDITOR to a program that waits until the file is closed.",
  });
}

/** Lets the user edit a text, and encodes the result. A faulty one stays on disk to be mended. */
export async function editBody<T>(
  text: string,
  extension: string,
  encode: (text: string, file: string) => Promise<T>,
): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "wirecall-"));
  const file = join(folder, `request.${extension}`);
  let keep = false;
  try {
    writeFileSync(file, text.endsWith("\n") ? text : `${text}\n`, { mode: 0o600 });
    runEditor(file);
    const edited = await readText(file, "the body", MAX_BODY_BYTES);
    if (edited.trim() === "") {
      throw new WirecallError("cancelled", "The body was left empty, so nothing was sent.");
    }
    keep = true;
    const encoded = await encode(edited, file);
    keep = false;
    return encoded;
  } finally {
    if (keep) note(`Your text is kept. To go on with it, use: --edit -d @${file}`);
    else rmSync(folder, { recursive: true, force: true });
  }
}
