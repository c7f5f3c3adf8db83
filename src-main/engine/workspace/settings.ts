// The files that requests inherit from: wirecall.yaml, an environment's, and a folder's.
import { z } from "zod";
import type { ErrorReport } from "../../core/errors.ts";
import {
  type EnvironmentFile,
  environmentShape,
  folderShape,
  rootShape,
} from "../../core/workspace/files/formats.ts";
import { ENVIRONMENTS, parentOf, ROOT_FILE, stemOf } from "../../core/workspace/files/layout.ts";
import { freePath } from "../../core/workspace/files/organize.ts";
import { loadFile, updateFile } from "../../core/workspace/files/store.ts";
import { declareSecrets, withChanges, withoutNewCredentials } from "../../core/workspace/saving.ts";
import { tidySpec } from "../../core/workspace/tidy.ts";
import type { SecretPlace } from "../../core/workspace/variables/secrets.ts";
import type { InTurn } from "../in-turn.ts";
import { operation } from "../operation.ts";
import { credentialChoice, type SaveResult } from "./requests.ts";

export type SettingsData = Pick<EnvironmentFile, "variables" | "secrets" | "defaults">;

export interface SavedSettings {
  data: SettingsData;
  /** Null for a folder that has no file yet. */
  revision: string | null;
  warnings: ErrorReport[];
}

const aFile = z.object({ root: z.string(), file: z.string() });
const saving = aFile.extend({
  revision: z.string().nullable(),
  data: environmentShape.pick({ variables: true, secrets: true, defaults: true }),
  credentials: credentialChoice,
});

const environmentOf = (file: string): string | undefined =>
  parentOf(file) === ENVIRONMENTS ? stemOf(file) : undefined;

function shapeOf(file: string): z.ZodType<SettingsData> {
  if (file === ROOT_FILE) return rootShape;
  return environmentOf(file) === undefined ? folderShape : environmentShape;
}

function readSettings(root: string, file: string): SavedSettings {
  const { data = {}, revision = null, warnings = [] } = loadFile(root, file, shapeOf(file)) ?? {};
  const { variables, secrets, defaults } = data;
  return { data: { variables, secrets, defaults }, revision, warnings };
}

async function saveSettings({
  root,
  file,
  revision,
  data,
  credentials,
}: z.infer<typeof saving>): Promise<
  | Exclude<SaveResult, { type: "saved" }>
  | ({ type: "saved"; secretsIn?: SecretPlace } & SavedSettings)
> {
  const old = readSettings(root, file);
  if (old.revision !== revision) return { type: "conflict" };
  const environment = revision === null ? undefined : environmentOf(file);
  const before = old.data.defaults ?? {};
  const typed = withChanges(root, before, data.defaults ?? {});
  const { settings, secrets } =
    credentials === "typed"
      ? { settings: typed, secrets: new Map<string, string>() }
      : withoutNewCredentials({ root, environment }, before, typed);
  if (secrets.size > 0 && !credentials) return { type: "credentials", names: [...secrets.keys()] };
  const changes = {
    variables: Object.keys(data.variables ?? {}).length > 0 ? data.variables : undefined,
    secrets: data.secrets?.length ? data.secrets : undefined,
    defaults: Object.keys(tidySpec(settings)).length > 0 ? settings : undefined,
  };
  await updateFile(root, file, shapeOf(file), (whole) => ({ ...whole, ...changes }), revision);
  const secretsIn = secrets.size > 0 ? await declareSecrets(root, environment, secrets) : undefined;
  return { type: "saved", secretsIn, ...readSettings(root, file) };
}

async function createEnvironment(root: string, name: string): Promise<string> {
  const path = freePath(root, ENVIRONMENTS, name, ".yaml");
  await updateFile(root, path, environmentShape, () => ({}), null);
  return path;
}

export function settingsOperations(turn: InTurn) {
  return {
    readSettings: operation(aFile, ({ root, file }) => turn(() => readSettings(root, file))),
    saveSettings: operation(saving, (input) => turn(() => saveSettings(input))),
    createEnvironment: operation(
      z.object({ root: z.string(), name: z.string().trim().min(1) }),
      ({ root, name }) => turn(() => createEnvironment(root, name)),
    ),
  };
}
