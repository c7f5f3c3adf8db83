import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

function findRoot(from: string): string {
  const parent = dirname(from);
  return parent === from || existsSync(join(from, "package.json")) ? from : findRoot(parent);
}

let root: string | undefined;

/** A path in the installed package, found alike from the source and from the bundle. */
export function packagePath(...parts: string[]): string {
  root ??= findRoot(dirname(fileURLToPath(import.meta.url)));
  return join(root, ...parts);
}

/** The same path for another program to read, which cannot look inside Electron's archive. */
export function unpackedPath(path: string): string {
  return path.replace(/\bapp\.asar(?=[\\/])/, "app.asar.unpacked");
}
