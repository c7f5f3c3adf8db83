import { z } from "zod";
import { type ErrorReport, toReport } from "../../core/errors.ts";
import type { RequestSpec } from "../../core/settings.ts";
import { requestShape } from "../../core/workspace/files/formats.ts";
import * as organize from "../../core/workspace/files/organize.ts";
import { readRequest, type SavedRequest } from "../../core/workspace/files/request.ts";
import { loadFile, updateFile } from "../../core/workspace/files/store.ts";
import { declareSecrets, withChanges, withoutNewCredentials } from "../../core/workspace/saving.ts";
import { requestSpecShape } from "../../core/workspace/shapes.ts";
import type { SecretPlace } from "../../core/workspace/variables/secrets.ts";
import type { InTurn } from "../in-turn.ts";
import { operation } from "../operation.ts";

export type OnDisk =
  ({ type: "saved" } & SavedRequest) | { type: "missing" } | { type: "broken"; error: ErrorReport };

export type SaveResult =
  | ({ type: "saved"; path: string; secretsIn?: SecretPlace } & SavedRequest)
  /** The file is no longer at the revision that the edits began from. Nothing was written. */
  | { type: "conflict" }
  /** The names that its credentials would get as secrets. Nothing was written. */
  | { type: "credentials"; names: string[] };

const anEntry = z.object({ root: z.string(), path: z.string() });
const aTitle = z.string().trim().min(1);
export const credentialChoice = z.enum(["secret", "typed"]).optional();

const saving = z.object({
  root: z.string(),
  environment: z.string().optional(),
  /** A null revision writes a file that has been deleted. */
  target: z.union([
    z.object({ path: z.string(), revision: z.string().nullable() }),
    z.object({ folder: z.string(), name: aTitle }),
  ]),
  spec: requestSpecShape,
  credentials: credentialChoice,
});

function onDisk(root: string, path: string): OnDisk {
  try {
    return { type: "saved", ...readRequest(root, path) };
  } catch (cause) {
    const error = toReport(cause);
    return error.code === "not-found" ? { type: "missing" } : { type: "broken", error };
  }
}

async function save({
  root,
  environment,
  target,
  spec,
  credentials,
}: z.infer<typeof saving>): Promise<SaveResult> {
  const loaded = "path" in target ? loadFile(root, target.path, requestShape) : undefined;
  if ("path" in target && (loaded?.revision ?? null) !== target.revision)
    return { type: "conflict" };
  const { name, description, ...old } = loaded?.data ?? {};
  let settings: RequestSpec = withChanges(root, old, spec);
  let secretsIn: SecretPlace | undefined;
  if (credentials !== "typed") {
    const bare = withoutNewCredentials({ root, environment }, old, settings);
    if (bare.secrets.size > 0) {
      if (credentials === undefined)
        return { type: "credentials", names: [...bare.secrets.keys()] };
      secretsIn = await declareSecrets(root, environment, bare.secrets);
      settings = bare.settings;
    }
  }
  const data = { name, description, ...settings };
  const path =
    "path" in target
      ? target.path
      : await organize.createRequest(root, target.folder, target.name, data);
  if ("path" in target) await updateFile(root, path, requestShape, () => data, target.revision);
  return { type: "saved", path, secretsIn, ...readRequest(root, path) };
}

export function requestOperations(turn: InTurn) {
  const deleted = z.object({
    path: z.string(),
    copy: z.string().regex(/^[\w-]+$/),
    position: z.int().optional(),
  });
  return {
    read: operation(anEntry, ({ root, path }) => turn(() => onDisk(root, path))),
    save: operation(saving, (input) => turn(() => save(input))),
    createFolder: operation(anEntry.extend({ name: aTitle }), ({ root, path, name }) =>
      turn(() => organize.createFolder(root, path, name)),
    ),
    rename: operation(anEntry.extend({ name: aTitle }), ({ root, path, name }) =>
      turn(() => organize.renameEntry(root, path, name)),
    ),
    duplicate: operation(anEntry, ({ root, path }) =>
      turn(() => organize.duplicateEntry(root, path)),
    ),
    move: operation(
      anEntry.extend({ folder: z.string(), before: z.string().nullable().optional() }),
      ({ root, path, folder, before }) =>
        turn(() => organize.moveEntry(root, path, folder, before)),
    ),
    delete: operation(anEntry, ({ root, path }) => turn(() => organize.deleteEntry(root, path))),
    restore: operation(z.object({ root: z.string(), deleted }), (input) =>
      turn(() => organize.restoreEntry(input.root, input.deleted)),
    ),
  };
}
