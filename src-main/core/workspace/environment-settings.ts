// What the page of an environment reads and writes. `file` is an environment's, or wirecall.yaml.
import type { RequestSettings } from "../settings.ts";
import { noteChosenSettings } from "./binding-store.ts";
import { settingsShapeOf } from "./files/editable.ts";
import { environmentShape, type EnvironmentFile, rootShape } from "./files/formats.ts";
import { environmentOf, ROOT_FILE } from "./files/layout.ts";
import { requireFile, updateFile } from "./files/store.ts";
import { trustPicked } from "./picked.ts";
import { declareSecrets, takenNames, withChanges } from "./saving.ts";
import { differingKeys, tidySpec } from "./tidy.ts";
import { credentialsOf, extractCredentials } from "./variables/credentials.ts";
import type { SecretPlace } from "./variables/secrets.ts";

export type Marks = Pick<EnvironmentFile, "color" | "confirm">;

export interface EnvironmentSettings extends Marks {
  defaults: RequestSettings;
  /** The workspace's defaults, which an environment's lie over. */
  inherited: RequestSettings;
}

export function readSettings(root: string, file: string): EnvironmentSettings {
  const { color, confirm, defaults = {} } = requireFile(root, file, settingsShapeOf(file)).data;
  const above = file === ROOT_FILE ? undefined : requireFile(root, ROOT_FILE, rootShape).data;
  return { color, confirm, defaults, inherited: above?.defaults ?? {} };
}

/** An empty colour, and no confirming, are written by leaving them out. */
export async function changeMarks(root: string, file: string, marks: Marks): Promise<void> {
  const { revision } = requireFile(root, file, environmentShape);
  const change = (data: EnvironmentFile): EnvironmentFile => {
    const { color, confirm } = { ...data, ...marks };
    return { ...data, color: color || undefined, confirm: confirm || undefined };
  };
  await updateFile(root, file, environmentShape, change, revision);
}

/**
 * Writes the settings in which `after` differs from `before`, and leaves the others as the file has
 * them now. A credential becomes a secret. Gives where it is kept, if there was one.
 */
export async function changeDefaults(
  root: string,
  file: string,
  before: RequestSettings,
  after: RequestSettings,
): Promise<SecretPlace | undefined> {
  const [shape, environment] = [settingsShapeOf(file), environmentOf(file)];
  const { data, revision } = requireFile(root, file, shape);
  const old = data.defaults ?? {};
  const changes = differingKeys(before, after).map((key) => [
    key,
    after[key as keyof RequestSettings],
  ]);
  const typed = withChanges(root, old, {
    ...old,
    ...Object.fromEntries(changes),
  } as RequestSettings);
  // A value typed over `{{token}}` is that secret's new value, and no second secret.
  const mentions = (settings: RequestSettings, name: string): boolean =>
    credentialsOf(settings).includes(`{{${name}}}`);
  const replaced = data.secrets
    ?.filter((name) => !Object.hasOwn(data.secretCommands ?? {}, name))
    .filter((name) => mentions(old, name) && !mentions(typed, name));
  const taken = takenNames({ root, environment }).filter((name) => !replaced?.includes(name));
  const secrets = new Map<string, string>();
  const settings = extractCredentials(typed, secrets, taken, credentialsOf(old));
  const defaults = Object.keys(tidySpec(settings)).length > 0 ? settings : undefined;
  await trustPicked(root, old, after);
  await updateFile(root, file, shape, (whole) => ({ ...whole, defaults }), revision);
  await noteChosenSettings(root, file, old, settings);
  return secrets.size > 0 ? declareSecrets(root, environment, secrets) : undefined;
}
