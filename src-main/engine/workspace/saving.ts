// Writes a tab to its file.
import { z } from "zod";
import { fromReport } from "../../core/errors.ts";
import type { RequestSpec } from "../../core/settings.ts";
import { noteChosenSettings } from "../../core/workspace/binding-store.ts";
import { otherScopes } from "../../core/workspace/destination.ts";
import { readEditable, writeEditable } from "../../core/workspace/files/editable.ts";
import { environmentOf, holdsDefaults, ROOT_FILE } from "../../core/workspace/files/layout.ts";
import { createRequest } from "../../core/workspace/files/organize.ts";
import type { SavedRequest } from "../../core/workspace/files/request.ts";
import { listEnvironments } from "../../core/workspace/files/workspace.ts";
import { mergeLayers } from "../../core/workspace/inherit.ts";
import { trustPicked } from "../../core/workspace/picked.ts";
import { exportSettings, placeRequest } from "../../core/workspace/placing.ts";
import { declareSecrets, withChanges, withoutNewCredentials } from "../../core/workspace/saving.ts";
import { readScope } from "../../core/workspace/scope.ts";
import { hasOneServer, serverKey } from "../../core/workspace/server.ts";
import { requestSpecShape } from "../../core/workspace/shapes.ts";
import { credentialsOf, isLiteral } from "../../core/workspace/variables/credentials.ts";
import type { SecretPlace } from "../../core/workspace/variables/secrets.ts";
import type { EngineContext } from "../context.ts";
import { noteSave } from "../drafts/own-saves.ts";
import { idShape } from "../drafts/tab-files.ts";
import { originShape } from "../request.ts";
import { onDisk } from "./on-disk.ts";
import { standsOnDefaults, scopeOf } from "./resolve.ts";

export type SaveResult =
  | ({ type: "saved"; path: string; secretsIn?: SecretPlace } & SavedRequest)
  /** The file is no longer at the revision that the edits began from. Nothing was written. */
  | { type: "conflict" }
  /** The names that its credentials would get as secrets. Nothing was written. */
  | { type: "credentials"; names: string[] };

export const savingShape = z.object({
  root: z.string(),
  environment: z.string().optional(),
  /** A null revision writes a file that has been deleted. */
  target: z.union([
    z.object({ path: z.string(), revision: z.string().nullable() }),
    z.object({ folder: z.string(), name: z.string().trim().min(1) }),
  ]),
  spec: requestSpecShape,
  /** Where the tab stands now. It defaults to the file, or for a new one to the workspace. */
  origin: originShape.optional(),
  /** What a local server was found to speak. */
  detected: z.enum(["tls", "plaintext"]).optional(),
  credentials: z.enum(["secret", "typed"]).optional(),
  /** The name of the tab's draft. */
  draft: idShape.optional(),
});

type Saving = z.infer<typeof savingShape>;

/** What the file of a request must say, and the environment that its new secrets belong to. */
async function place(
  context: EngineContext,
  { root, environment, target, spec, detected, credentials, ...input }: Saving,
  written: RequestSpec,
): Promise<{ settings: RequestSpec; secretsHome?: string; suffix?: string }> {
  const at = "path" in target ? { file: target.path } : { folder: target.folder };
  const origin = input.origin ?? { workspace: root, environment, file: at.file };
  const from = scopeOf(context, origin);
  const to = { ...scopeOf(context, { workspace: root, environment, ...at }), root };
  const move = async (settings: RequestSpec): Promise<RequestSpec> =>
    origin.workspace === root
      ? settings
      : exportSettings({ ...from, root: origin.workspace }, settings);
  const taken = (await standsOnDefaults(from, { spec, origin }))
    ? await move(mergeLayers(readScope(from)).settings)
    : undefined;
  const placing = { own: await move(spec), taken, written, detected };

  let settings = await placeRequest(to, placing);
  const known = credentialsOf(written);
  const hasNew = credentialsOf(settings).some((text) => isLiteral(text) && !known.includes(text));
  const isShared = credentials === "typed" || environment === undefined;
  // Else a credential that every environment sees would follow the request to each one's server.
  if (hasNew && isShared && listEnvironments(root).size > 0)
    settings = await placeRequest(to, { ...placing, keepAddress: true });
  const scopes = [readScope(to), ...otherScopes(to).map(({ files }) => files)];
  const isApart = hasOneServer(settings) && scopes.flat().some((file) => file.settings.address);
  if (!isApart) return { settings, secretsHome: environment };
  // It needs its secrets in every environment, under names that none will come to use for its own.
  return { settings, suffix: `_${serverKey(settings.address).replace(/\W+/g, "_")}` };
}

export async function save(context: EngineContext, saving: Saving): Promise<SaveResult> {
  const { root, target, spec, credentials, draft } = saving;
  const existing = "path" in target ? target : undefined;
  const found = existing && onDisk(root, existing.path);
  if (found?.type === "broken") throw fromReport(found.error);
  const current = found?.type === "saved" ? found : undefined;
  if (existing && (current?.revision ?? null) !== existing.revision) return { type: "conflict" };
  const old = current?.spec ?? {};
  const file = existing?.path ?? "";
  const {
    settings: placed,
    secretsHome: environment,
    suffix,
  } = holdsDefaults(file)
    ? {
        settings: spec,
        secretsHome: file === ROOT_FILE ? undefined : (environmentOf(file) ?? saving.environment),
      }
    : await place(context, saving, old);
  const typed = withChanges(root, old, placed);
  const { settings, secrets } =
    credentials === "typed"
      ? { settings: typed, secrets: new Map<string, string>() }
      : withoutNewCredentials({ root, environment }, old, typed, suffix);
  if (secrets.size > 0 && !credentials) return { type: "credentials", names: [...secrets.keys()] };
  await trustPicked(root, old, placed);
  const path =
    "path" in target
      ? target.path
      : await createRequest(root, target.folder, target.name, settings);
  if (existing) {
    // Secrets are stored after the file, so a tab that is killed in between must keep its own.
    const note = { from: existing.revision, spec: secrets.size > 0 ? undefined : spec };
    const announce =
      draft === undefined ? undefined : (to: string) => noteSave(draft, { ...note, to });
    await writeEditable(root, path, settings, existing.revision, announce);
  }
  await noteChosenSettings(root, path, old, settings);
  const secretsIn = secrets.size > 0 ? await declareSecrets(root, environment, secrets) : undefined;
  return { type: "saved", path, secretsIn, ...readEditable(root, path) };
}
