// Creates, renames, copies, moves and deletes requests and folders. Nothing is ever overwritten.
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { cp, mkdir, readdir, rename, rm } from "node:fs/promises";
import { extname, join } from "node:path";
import { WirecallError } from "../../errors.ts";
import { fileError } from "../../files.ts";
import { homePath } from "../../home.ts";
import { folderShape, type RequestFile, requestShape } from "./formats.ts";
import { FOLDER_FILE, isWithin, isYaml, parentOf, REQUESTS, stemOf } from "./layout.ts";
import { freeStem, storedName, titleOf } from "./names.ts";
import { loadFile, locate, updateFile } from "./store.ts";
import { listMembers } from "./tree.ts";
import { listFolder } from "./workspace.ts";

/** What `restore` needs to undo a deletion. */
export interface Deleted {
  path: string;
  /** The copy's name in the trash. */
  copy: string;
  /** Its place in its folder's `order`, if it had one. */
  position?: number;
}

const TRASH_KEPT_MS = 30 * 24 * 60 * 60 * 1000;
const COPYING = { recursive: true, force: false, errorOnExist: true, verbatimSymlinks: true };

const settingsOf = (folder: string): string => `${folder}/${FOLDER_FILE}`;
const extensionOf = (path: string): string => (isYaml(path) ? extname(path) : "");

async function onDisk(action: string, path: string, work: Promise<unknown>): Promise<void> {
  await work.catch((cause: unknown) => Promise.reject(fileError(cause, action, path)));
}

/** A path in `folder` that is free, but for `self`. */
export function freePath(
  root: string,
  folder: string,
  title: string,
  extension: string,
  self?: string,
): string {
  const others = listFolder(root, folder).filter((file) => `${folder}/${file.name}` !== self);
  const taken = others.map((file) => stemOf(file.name));
  return `${folder}/${freeStem(title, taken)}${extension}`;
}

/** The same file name in `folder` when it is free there, else the nearest that is. */
function pathIn(root: string, folder: string, path: string): string {
  const stem = stemOf(path).toLowerCase();
  const taken = listFolder(root, folder).some((file) => stemOf(file.name).toLowerCase() === stem);
  if (taken) return freePath(root, folder, stemOf(path), extensionOf(path));
  return folder + path.slice(parentOf(path).length);
}

function orderOf(root: string, folder: string): string[] {
  return loadFile(root, settingsOf(folder), folderShape)?.data.order ?? [];
}

async function setOrder(root: string, folder: string, order: string[]): Promise<void> {
  if (order.join("/") === orderOf(root, folder).join("/")) return;
  await updateFile(root, settingsOf(folder), folderShape, (data) => ({
    ...data,
    order: order.length > 0 ? order : undefined,
  }));
}

function nameOf(root: string, path: string): string {
  const loaded = isYaml(path)
    ? loadFile(root, path, requestShape)
    : loadFile(root, settingsOf(path), folderShape);
  return loaded?.data.name || titleOf(stemOf(path));
}

async function setName(root: string, path: string, title: string): Promise<void> {
  if (nameOf(root, path) === title.trim()) return;
  const name = storedName(title, stemOf(path));
  if (isYaml(path)) await updateFile(root, path, requestShape, (data) => ({ ...data, name }));
  else await updateFile(root, settingsOf(path), folderShape, (data) => ({ ...data, name }));
}

function requireMember(path: string): void {
  if (path.startsWith(`${REQUESTS}/`)) return;
  throw new WirecallError("usage", `${path} is not a request or a folder of requests.`);
}

export async function createRequest(
  root: string,
  folder: string,
  title: string,
  request: RequestFile,
): Promise<string> {
  const path = freePath(root, folder, title, ".yaml");
  requireMember(path);
  const name = storedName(title, stemOf(path));
  await updateFile(root, path, requestShape, () => ({ ...request, name }), null);
  return path;
}

export async function createFolder(root: string, parent: string, title: string): Promise<string> {
  const path = freePath(root, parent, title, "");
  requireMember(path);
  await onDisk("create", path, mkdir(locate(root, path), { recursive: true }));
  await setName(root, path, title);
  return path;
}

export async function renameEntry(root: string, path: string, title: string): Promise<string> {
  requireMember(path);
  const folder = parentOf(path);
  // Read first, so that a broken file stops the renaming before it starts.
  const [order] = [orderOf(root, folder), nameOf(root, path)];
  const target = freePath(root, folder, title, extensionOf(path), path);
  await onDisk("rename", path, rename(locate(root, path), locate(root, target)));
  await setName(root, target, title);
  const renamed = order.map((stem) => (stem === stemOf(path) ? stemOf(target) : stem));
  await setOrder(root, folder, renamed);
  return target;
}

/** Copies the bytes, so that comments and unknown keys come along. */
export async function duplicateEntry(root: string, path: string): Promise<string> {
  requireMember(path);
  const folder = parentOf(path);
  const [order, title] = [orderOf(root, folder), `${nameOf(root, path)} copy`];
  const target = freePath(root, folder, title, extensionOf(path));
  await onDisk("copy", path, cp(locate(root, path), locate(root, target), COPYING));
  await setName(root, target, title);
  const position = order.indexOf(stemOf(path));
  if (position >= 0) await setOrder(root, folder, order.toSpliced(position + 1, 0, stemOf(target)));
  return target;
}

/** Moves into `folder`. With `before`, a member's path or null for the end, it also reorders. */
export async function moveEntry(
  root: string,
  path: string,
  folder: string,
  before?: string | null,
): Promise<string> {
  requireMember(path);
  if (isWithin(folder, path)) throw new WirecallError("usage", "A folder cannot move into itself.");
  const source = parentOf(path);
  const [left, order] = [orderOf(root, source), orderOf(root, folder)];
  const target = source === folder ? path : pathIn(root, folder, path);
  requireMember(target);
  if (target !== path) {
    await onDisk("move", path, rename(locate(root, path), locate(root, target)));
    const remaining = left.filter((stem) => stem !== stemOf(path));
    await setOrder(root, source, remaining);
  }
  if (before === undefined || before === path) return target;
  const stems = listMembers(root, folder, order).map((file) => stemOf(file.name));
  const others = stems.filter((stem) => stem !== stemOf(target));
  const position = before === null ? -1 : others.indexOf(stemOf(before));
  others.splice(position === -1 ? others.length : position, 0, stemOf(target));
  if (others.join("/") !== stems.join("/")) await setOrder(root, folder, others);
  return target;
}

async function emptyOldTrash(): Promise<void> {
  for (const name of await readdir(homePath("trash"))) {
    if (Date.now() - Number.parseInt(name) > TRASH_KEPT_MS) {
      await rm(homePath("trash", name), { recursive: true, force: true });
    }
  }
}

/** Deletes a request, folder or environment, and keeps a copy outside the workspace. */
export async function deleteEntry(root: string, path: string): Promise<Deleted> {
  const folder = parentOf(path);
  if (folder === "") throw new WirecallError("usage", `${path} cannot be deleted.`);
  const order = orderOf(root, folder);
  const copy = `${Date.now()}-${randomUUID().slice(0, 8)}`;
  const location = join(locate(root, folder), path.slice(folder.length));
  await onDisk("delete", path, mkdir(homePath("trash"), { recursive: true, mode: 0o700 }));
  await onDisk("delete", path, cp(location, homePath("trash", copy), COPYING));
  await onDisk("delete", path, rm(location, { recursive: true }));
  await emptyOldTrash();
  const position = order.indexOf(stemOf(path));
  if (position === -1) return { path, copy };
  await setOrder(root, folder, order.toSpliced(position, 1));
  return { path, copy, position };
}

export async function restoreEntry(root: string, deleted: Deleted): Promise<string> {
  const folder = parentOf(deleted.path);
  const copy = homePath("trash", deleted.copy);
  if (!existsSync(copy)) throw new WirecallError("not-found", `${deleted.path} is gone for good.`);
  const order = orderOf(root, folder);
  const target = pathIn(root, folder, deleted.path);
  await onDisk("restore", target, cp(copy, locate(root, target), COPYING));
  await rm(copy, { recursive: true });
  if (deleted.position !== undefined) {
    await setOrder(root, folder, order.toSpliced(deleted.position, 0, stemOf(target)));
  }
  return target;
}
