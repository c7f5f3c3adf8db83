// Creates workspaces, and reads the files that lie around their requests.
import { type Dirent, existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { systemCode, WirecallError } from "../../errors.ts";
import { fileError } from "../../files.ts";
import { nearestNames } from "../../suggest.ts";
import { findWorkspace, ownerOf, realPath } from "./find.ts";
import { FORMAT_VERSION } from "./formats.ts";
import { ENVIRONMENTS, isYaml, ROOT_FILE, stemOf } from "./layout.ts";
import { naturalOrder } from "./names.ts";
import { locate, writeBytes } from "./store.ts";

export function requireWorkspace(path: string): string {
  if (!existsSync(path)) throw fileError({ code: "ENOENT" }, "open", path);
  const root = findWorkspace(path);
  if (root !== undefined) return root;
  throw new WirecallError("workspace", `${resolve(path)} is not in a workspace.`, {
    fix: `Choose a folder that holds a ${ROOT_FILE}, or something inside one.`,
  });
}

/** Makes a folder a workspace, unless it is one or a part of one. Returns its real path. */
export async function createWorkspace(folder: string): Promise<string> {
  const root = ownerOf(folder) ?? realPath(resolve(folder));
  if (existsSync(join(root, ROOT_FILE))) return root;
  await writeBytes(root, ROOT_FILE, Buffer.from(`version: ${FORMAT_VERSION}\n`));
  if (!existsSync(join(root, ".gitignore"))) {
    await writeBytes(root, ".gitignore", Buffer.from(".env\n*.yaml.tmp-*\n"));
  }
  return root;
}

/** What a folder holds, without hidden files. A folder that is not there is empty. */
export function listFolder(root: string, folder: string): Dirent[] {
  try {
    const entries = readdirSync(locate(root, folder), { withFileTypes: true });
    return entries.filter((entry) => !entry.name.startsWith("."));
  } catch (cause) {
    if (systemCode(cause) === "ENOENT") return [];
    throw fileError(cause, "read the folder", folder);
  }
}

/** The path of each environment, by name. */
export function listEnvironments(root: string): Map<string, string> {
  const files = listFolder(root, ENVIRONMENTS).map((entry) => entry.name);
  const sorted = files.filter(isYaml).sort(naturalOrder);
  return new Map(sorted.map((file) => [stemOf(file), `${ENVIRONMENTS}/${file}`]));
}

export function environmentPath(root: string, name: string): string {
  const environments = listEnvironments(root);
  const path = environments.get(name);
  if (path !== undefined) return path;
  const names = [...environments.keys()];
  const [near] = nearestNames(name, names);
  const known = names.length > 0 ? `It has ${names.join(", ")}.` : `Add one in ${ENVIRONMENTS}/.`;
  throw new WirecallError("not-found", `The workspace has no environment "${name}".`, {
    fix: near === undefined ? known : `Did you mean "${near}"?`,
  });
}
