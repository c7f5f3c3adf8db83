// Changes environments and variables. `file` is an environment's, a folder's, or wirecall.yaml.
import { existsSync } from "node:fs";
import { copyFile, rename } from "node:fs/promises";
import { WirecallError } from "../errors.ts";
import { fileError } from "../files.ts";
import { noteChosenVariable } from "./binding-store.ts";
import { settingsShapeOf } from "./files/editable.ts";
import { type EnvironmentFile, environmentShape, folderShape } from "./files/formats.ts";
import { environmentOf, ENVIRONMENTS, parentOf, stemOf } from "./files/layout.ts";
import { freePath } from "./files/organize.ts";
import { loadFile, locate, requireFile, updateFile } from "./files/store.ts";
import { declaredSecrets } from "./scope.ts";
import { readSecret, writeSecret } from "./variables/secrets.ts";
import { isVariableName } from "./variables/template.ts";

export interface VariableEdit {
  name: string;
  /** Left out, it keeps its value. A secret that becomes plain loses it, so none reaches a file. */
  value?: string;
  secret: boolean;
  /** True makes `value` the command that prints the secret. Left out, a command stays. */
  isCommand?: boolean;
}

/** A list with `from` replaced by `to` in its place. Either may be missing. */
function replaced<T>(items: T[], isFrom: (item: T) => boolean, to: T | undefined): T[] {
  const at = items.findIndex(isFrom);
  return items.toSpliced(at === -1 ? items.length : at, 1, ...(to === undefined ? [] : [to]));
}

/** A folder need not have its file yet, and then has no revision. */
export function readVariablesFile(
  root: string,
  file: string,
): { data: EnvironmentFile; revision: string | null } {
  const shape = settingsShapeOf(file);
  if (shape !== folderShape) return requireFile(root, file, shape);
  if (existsSync(locate(root, parentOf(file))))
    return loadFile(root, file, shape) ?? { data: {}, revision: null };
  throw new WirecallError("not-found", `The folder ${parentOf(file)} is gone.`, {
    fix: "If it was renamed or moved, open its variables from its menu again.",
  });
}

function refuseEdit(
  file: string,
  data: EnvironmentFile,
  from: string | undefined,
  to: VariableEdit,
): void {
  const refuse = (message: string, fix?: string): never => {
    throw new WirecallError("variable", message, { fix });
  };
  const { name, value } = to;
  if (!isVariableName(name)) {
    const fix = "Start with a letter, and go on with letters, digits, _, - or a dot.";
    refuse(`"${name}" cannot name a variable.`, fix);
  }
  const taken = [...Object.keys(data.variables ?? {}), ...declaredSecrets(data)];
  if (name !== from && taken.includes(name))
    refuse(`There already is a variable {{${name}}} in ${file}.`);
  if (to.secret && settingsShapeOf(file) === folderShape)
    refuse("A folder holds no secrets.", "Add it to an environment, and use it here.");
  if (to.isCommand && !value?.trim())
    refuse(`The command of {{${name}}} is empty.`, "Enter one that prints the secret's value.");
}

/** A record with `from` replaced by `to` in its place. An empty one is left out of the file. */
function withEntry(
  record: Record<string, string> = {},
  from: string | undefined,
  to: [string, string] | undefined,
): Record<string, string> | undefined {
  const entries = replaced(Object.entries(record), ([name]) => name === from, to);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Adds a variable (no `from`), changes it, or removes it (no `to`). */
export async function changeVariable(
  root: string,
  file: string,
  from: string | undefined,
  to: VariableEdit | undefined,
): Promise<void> {
  const environment = environmentOf(file);
  const { data, revision } = readVariablesFile(root, file);
  if (to) refuseEdit(file, data, from, to);
  const { secrets = [] } = data;
  const before = (record = {}): string | undefined =>
    new Map<string | undefined, string>(Object.entries(record)).get(from);
  const wasSecret = from !== undefined && declaredSecrets(data).includes(from);
  const keptCommand =
    to?.secret && to.isCommand === undefined ? before(data.secretCommands) : undefined;
  const command = to?.isCommand ? to.value : keptCommand;
  const value = to?.isCommand ? undefined : (to?.value ?? before(data.variables));
  if (to?.secret) {
    const kept = wasSecret ? (await readSecret(root, environment, from))?.value : undefined;
    const secret = value ?? kept;
    if (secret !== undefined) await writeSecret(root, environment, to.name, secret);
  }
  const isListed = to?.secret && (command === undefined || secrets.includes(from ?? ""));
  const names = replaced(secrets, (name) => name === from, isListed ? to.name : undefined);
  const changes = {
    variables: withEntry(
      data.variables,
      from,
      to && !to.secret ? [to.name, value ?? ""] : undefined,
    ),
    secrets: names.length > 0 ? names : undefined,
    secretCommands: withEntry(
      data.secretCommands,
      from,
      to && command ? [to.name, command] : undefined,
    ),
  };
  const shape = settingsShapeOf(file);
  await updateFile(root, file, shape, (whole) => ({ ...whole, ...changes }), revision);
  if (wasSecret && !declaredSecrets(changes).includes(from))
    await writeSecret(root, environment, from, "");
  if (to?.value !== undefined && !to.secret)
    await noteChosenVariable(root, file, to.name, to.value);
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
  const secrets = declaredSecrets(requireFile(root, file, environmentShape).data);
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
