// Where things lie in a workspace. Paths here are relative to it, with forward slashes.

export const ROOT_FILE = "wirecall.yaml";
export const FOLDER_FILE = "folder.yaml";
export const REQUESTS = "requests";
export const ENVIRONMENTS = "environments";

const EXTENSION = /\.ya?ml$/i;

export function isYaml(path: string): boolean {
  return EXTENSION.test(path);
}

export function parentOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), 0));
}

/** The name by which `order` and `--env` know a file or folder. */
export function stemOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1).replace(EXTENSION, "");
}

export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(`${folder}/`);
}

/** A folder and those around it, from the outside in. */
export function foldersDownTo(folder: string): string[] {
  return folder === "" ? [] : [...foldersDownTo(parentOf(folder)), folder];
}

/** The environment whose file this is. */
export function environmentOf(path: string): string | undefined {
  return parentOf(path) === ENVIRONMENTS ? stemOf(path) : undefined;
}

/** Whether requests inherit from this file. */
export function holdsDefaults(path: string): boolean {
  return path === ROOT_FILE || path.endsWith(`/${FOLDER_FILE}`) || parentOf(path) === ENVIRONMENTS;
}
