// Changes environments and their variables. `file` is an environment's, or wirecall.yaml.
import { copyFile, rename } from "node:fs/promises";
import { WirecallError } from "../errors.ts";
import { fileError } from "../files.ts";
import { settingsShapeOf } from "./files/editable.ts";
import { environmentShape } from "./files/formats.ts";
import { environmentOf, ENVIRONMENTS, stemOf } from "./files/layout.ts";
import { freePath } from "./files/organize.ts";
import { locate, requireFile, updateFile } from "./files/store.ts";
import { readSecret, writeSecret } from "./variables/secrets.ts";
import { isVariableName } from "./variables/template.ts";

export interface VariableEdit {
  name: string;
  /** Left out, it keeps its value. A secret that becomes plain loses it, so none reaches a file. */
  value?: string;
  secret: boolean;
}

/** A list with `from` replaced by `to` in its place. Either may be missing. */
function replaced<T>(items: T[], isFrom: (item: T) => boolean, to: T | undefined): T[] {
  const at = items.findIndex(isFrom);
  return items.toSpliced(at === -1 ? items.length : at, 1, ...(to === undefined ? [] : [to]));
}

/** Adds a variable (no `from`), changes it, or removes it (no `to`). */
export async function changeVariable(
  root: string,
  file: string,
  from: string | undefined,
  to: VariableEdit | undefined,
): Promise<void> {
  const shape = settingsShapeOf(file);
  const environment = environmentOf(file);
  const { data, revision } = requireFile(root, file, shape);
  const { secrets = [] } = data;
  const plain = new Map(Object.entries(data.variables ?? {}));
  if (to && !isVariableName(to.name)) {
    throw new WirecallError("variable", `"${to.name}" cannot name a variable.`, {
      fix: "Start with a letter, and go on with letters, digits, _, - or a dot.",
    });
  }
  if (to && to.name !== from && (plain.has(to.name) || secrets.includes(to.name))) {
    throw new WirecallError("variable", `There already is a variable {{${to.name}}} in ${file}.`);
  }
  const wasSecret = from !== undefined && secrets.includes(from);
  const value = to?.value ?? plain.get(from ?? "");
  if (to?.secret) {
    const kept = wasSecret ? (await readSecret(root, environment, from))?.value : undefined;
    const secret = value ?? kept;
    if (secret !== undefined) await writeSecret(root, environment, to.name, secret);
  }
  const variables = replaced(
    [...plain],
    ([name]) => name === from,
    to && !to.secret ? [to.name, value ?? ""] : undefined,
  );
  const names = replaced(secrets, (name) => name === from, to?.secret ? to.name : undefined);
  const changes = {
    variables: variables.length > 0 ? Object.fromEntries(variables) : undefined,
    secrets: names.length > 0 ? names : undefined,
  };
  await updateFile(root, file, shape, (whole) => ({ ...whole, ...changes }), revision);
  if (wasSecret && !names.includes(from)) await writeSecret(root, environment, from, "");
}

/** Gives the new file's path. A copy has the names of the original's secrets, and not their values. */
export async function createEnvironment(
  root: string,
  name: string,
  copyOf?: string,
): Promise<string> {
  const path = freePath(root, ENVIRONMENTS, name, ".yaml");
  if (copyOf === undefined) await updateFile(root, path, environmentShape, () => ({}), null);
  else
    await copyFile(locate(root, copyOf), locate(root, path)).catch((cause: unknown) =>
      Promise.reject(fileError(cause, "copy", copyOf)),
    );
  return path;
}

export async function renameEnvironment(root: string, file: string, name: string): Promise<string> {
  const { secrets = [] } = requireFile(root, file, environmentShape).data;
  const path = freePath(root, ENVIRONMENTS, name, ".yaml", file);
  await rename(locate(root, file), locate(root, path)).catch((cause: unknown) =>
    Promise.reject(fileError(cause, "rename", file)),
  );
  for (const secret of stemOf(path) === stemOf(file) ? [] : secrets) {
    const kept = await readSecret(root, stemOf(file), secret);
    if (kept === undefined) continue;
    await writeSecret(root, stemOf(path), secret, kept.value);
    await writeSecret(root, stemOf(file), secret, "");
  }
  return path;
}
