import { lstat, mkdir, readFile, realpath, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { WirecallError } from "../../errors.ts";
import { fileError } from "../../files.ts";
import { listNames } from "../catalog/names.ts";
import type { LoadControl } from "../schema.ts";

// Windows opens these as devices, in any folder and with any extension.
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** A name that means a file under the folder, and the same one on every system. */
export function safeName(name: string): string {
  const parts = name
    .split(/[\\/]/)
    .filter((part) => !/^[. ]*$/.test(part))
    .map((part) => part.replace(/[\p{Cc}<>:"|?*]|^\.|[. ]$/gu, "_"))
    .map((part) => (DEVICE.test(part) ? `_${part}` : part));
  return parts.join("/") || "unnamed";
}

/** Gives each name a safe one with that extension, which no other has in any letter case. */
export function fileNamer(extension: string, reserved: string[] = []): (name: string) => string {
  const given = new Map<string, string>();
  const taken = new Set(reserved);
  return (name) => {
    let result = given.get(name);
    if (result !== undefined) return result;
    const safe = safeName(name);
    const stem = safe.endsWith(extension) ? safe.slice(0, -extension.length) : safe;
    result = stem + extension;
    for (let count = 2; taken.has(result.toLowerCase()); count++) {
      result = `${stem}_${count}${extension}`;
    }
    taken.add(result.toLowerCase());
    given.set(name, result);
    return result;
  };
}

export interface WriteControl extends LoadControl {
  /** False refuses to change a file that is there already, with `exists` in the detail. */
  replace?: boolean;
}

async function refuseChanges(targets: (readonly [path: string, text: string])[]): Promise<void> {
  const changed: string[] = [];
  for (const [path, text] of targets) {
    if ((await readFile(path, "utf8").catch(() => text)) !== text) changed.push(basename(path));
  }
  if (changed.length === 0) return;
  const message = `The folder already has ${listNames(changed)}, with other contents.`;
  throw new WirecallError("file", message, { detail: { exists: true } });
}

/** Writes files under a folder, by names from `fileNamer`. It follows no link that lies inside. */
export async function writeUnder(
  folder: string,
  files: Iterable<[name: string, text: string]>,
  { replace = true, signal }: WriteControl,
  keep: ReadonlySet<string> = new Set(),
): Promise<void> {
  let path = folder;
  try {
    await mkdir(folder, { recursive: true });
    const root = await realpath(folder);
    const targets = [...files].map(([name, text]) => [join(root, name), text] as const);
    const checked = new Set([root]);
    for (const [target] of targets) {
      if (keep.has(target)) {
        const message = `The export would overwrite ${target}, one of the schema's own files.`;
        throw new WirecallError("file", message, { fix: "Choose another folder." });
      }
      for (path = target; !checked.has(path); path = dirname(path)) {
        checked.add(path);
        if (!(await lstat(path).catch(() => undefined))?.isSymbolicLink()) continue;
        const message = `Cannot write through ${path}: it is a link, which may lead out of ${folder}.`;
        throw new WirecallError("file", message, { fix: "Choose another folder." });
      }
    }
    if (!replace) await refuseChanges(targets);
    for (const [target, text] of targets) {
      if (signal?.aborted) throw new WirecallError("cancelled", "Cancelled.");
      await mkdir(dirname((path = target)), { recursive: true });
      await writeFile(target, text);
    }
  } catch (cause) {
    throw fileError(cause, "write", path);
  }
}
