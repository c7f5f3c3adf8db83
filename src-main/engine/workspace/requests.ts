import { z } from "zod";
import { type ErrorReport, fromReport, toReport } from "../../core/errors.ts";
import { readEditable, writeEditable } from "../../core/workspace/files/editable.ts";
import { environmentOf, ROOT_FILE } from "../../core/workspace/files/layout.ts";
import * as organize from "../../core/workspace/files/organize.ts";
import type { SavedRequest } from "../../core/workspace/files/request.ts";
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

const saving = z.object({
  root: z.string(),
  environment: z.string().optional(),
  /** A null revision writes a file that has been deleted. */
  target: z.union([
    z.object({ path: z.string(), revision: z.string().nullable() }),
    z.object({ folder: z.string(), name: aTitle }),
  ]),
  spec: requestSpecShape,
  credentials: z.enum(["secret", "typed"]).optional(),
});

function onDisk(root: string, path: string): OnDisk {
  try {
    return { type: "saved", ...readEditable(root, path) };
  } catch (cause) {
    const error = toReport(cause);
    return error.code === "not-found" ? { type: "missing" } : { type: "broken", error };
  }
}

/** Where the secrets of a file's credentials are declared: beside it if it can hold any. */
function secretsHome(path: string | undefined, chosen: string | undefined): string | undefined {
  return path === ROOT_FILE ? undefined : (environmentOf(path ?? "") ?? chosen);
}

async function save({
  root,
  target,
  spec,
  credentials,
  ...input
}: z.infer<typeof saving>): Promise<SaveResult> {
  const existing = "path" in target ? target : undefined;
  const found = existing && onDisk(root, existing.path);
  if (found?.type === "broken") throw fromReport(found.error);
  const current = found?.type === "saved" ? found : undefined;
  if (existing && (current?.revision ?? null) !== existing.revision) return { type: "conflict" };
  const old = current?.spec ?? {};
  const environment = secretsHome(existing?.path, input.environment);
  const typed = withChanges(root, old, spec);
  const { settings, secrets } =
    credentials === "typed"
      ? { settings: typed, secrets: new Map<string, string>() }
      : withoutNewCredentials({ root, environment }, old, typed);
  if (secrets.size > 0 && !credentials) return { type: "credentials", names: [...secrets.keys()] };
  const path =
    "path" in target
      ? target.path
      : await organize.createRequest(root, target.folder, target.name, settings);
  if (existing) await writeEditable(root, path, settings, existing.revision);
  const secretsIn = secrets.size > 0 ? await declareSecrets(root, environment, secrets) : undefined;
  return { type: "saved", path, secretsIn, ...readEditable(root, path) };
}

export function createOperations(turn: InTurn) {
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
