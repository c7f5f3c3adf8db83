import { WirecallError } from "../../errors.ts";
import { otherScopes } from "../destination.ts";
import { environmentShape, folderShape, rootShape } from "../files/formats.ts";
import { ENVIRONMENTS, FOLDER_FILE, REQUESTS, ROOT_FILE, stemOf } from "../files/layout.ts";
import { naturalOrder } from "../files/names.ts";
import { createFolder, createRequest, freePath } from "../files/organize.ts";
import { requireFile, updateFile, writeBytes } from "../files/store.ts";
import { createWorkspace } from "../files/workspace.ts";
import { isData } from "../files/yaml-nodes.ts";
import { readScope } from "../scope.ts";
import { adapt } from "./adapt.ts";
import { destinationsOf } from "./addresses.ts";
import { convertBodies } from "./bodies.ts";
import { type Collection, type ImportedEnvironment, type ImportedFolder } from "./collection.ts";
import { type ImportedVariable, listUnread, skip } from "./collection.ts";
import { readCollection } from "./detect.ts";
import type { ImportReport } from "./report.ts";
import { overlay } from "./scopes.ts";

/** Drops the folders that hold no request. False if nothing is left. */
function prune(folder: ImportedFolder): boolean {
  folder.items = folder.items.filter((item) => "request" in item || prune(item));
  return folder.items.length > 0;
}

/** Keeps a schema's name, which imports rely on, but for what could escape or fail on Windows. */
function safePath(path: string): string {
  const parts = path.split(/[\\/]/).map((part) => part.replace(/[<>:"|?*\p{Cc}]|[. ]$/gu, "_"));
  return parts.filter(Boolean).join("/") || "schema.proto";
}

/** Without the keys that hold nothing. */
function compact<T>(value: T): T | undefined {
  if (Array.isArray(value)) return value.length > 0 ? (value.map(compact) as T) : undefined;
  if (!isData(value)) return value;
  const entries = Object.entries(value).map(([key, item]) => [key, compact(item)]);
  const kept = entries.filter(([, item]) => item !== undefined);
  return kept.length > 0 ? (Object.fromEntries(kept) as T) : undefined;
}

const valuesOf = (variables: ImportedVariable[]): Record<string, string> =>
  Object.fromEntries(variables.map(({ name, value }) => [name, value]));

/** `requests` gains the path and the address of each. */
async function writeFolder(
  root: string,
  parent: string,
  folder: ImportedFolder,
  requests: Map<string, string | undefined>,
): Promise<string> {
  const path = await createFolder(root, parent, folder.name);
  const stems: string[] = [];
  for (const item of folder.items) {
    if ("items" in item) {
      stems.push(stemOf(await writeFolder(root, path, item, requests)));
      continue;
    }
    const file = await createRequest(root, path, item.name, compact(item.request) ?? {});
    requests.set(file, item.request.address);
    stems.push(stemOf(file));
  }
  const order = stems.join() === stems.toSorted(naturalOrder).join() ? undefined : stems;
  const { description, defaults, variables = [] } = folder;
  const own = compact({ description, order, variables: valuesOf(variables), defaults });
  if (own)
    await updateFile(root, `${path}/${FOLDER_FILE}`, folderShape, (data) => ({ ...data, ...own }));
  return path;
}

async function writeEnvironment(
  root: string,
  collection: Collection,
  { name, color = "", variables: own, defaults }: ImportedEnvironment,
): Promise<string> {
  const all = overlay(collection.base, own);
  const secrets = all.filter(({ secret }) => secret).map((variable) => variable.name);
  for (const secret of secrets)
    skip(collection, `{{${secret}}}`, "its value, which is a secret; set it in the environment");
  const path = freePath(root, ENVIRONMENTS, name, ".yaml");
  const file = compact({
    color: /^#[\da-f]{6}$/i.test(color) ? color : undefined,
    variables: valuesOf(all.filter(({ secret }) => !secret)),
    secrets,
    defaults,
  });
  await updateFile(root, path, environmentShape, () => file ?? {}, null);
  return stemOf(path);
}

/** The names that a workspace uses, so that none of its environments fills in a new one by chance. */
function namesIn(root: string): string[] {
  const files = [...readScope({ root }), ...otherScopes({ root }).flatMap((other) => other.files)];
  return files.flatMap(({ variables, secrets }) => [...Object.keys(variables), ...secrets]);
}

/** Imports into a new folder of a workspace, which is created if need be. No file is replaced. */
export async function importInto(source: string, workspace: string): Promise<ImportReport> {
  const collection = await readCollection(source);
  listUnread(collection);
  if (!prune(collection)) {
    throw new WirecallError("file", `${source} holds no gRPC request that can be read.`, {
      fix: [...collection.skipped].slice(0, 10).join("\n") || undefined,
    });
  }
  const root = await createWorkspace(workspace);
  const { data } = requireFile(root, ROOT_FILE, rootShape);
  const inherited = Object.keys(data.defaults ?? {}).join(", ");
  if (inherited) collection.notes.add(`${ROOT_FILE}: the new requests inherit its ${inherited}`);
  const schemas = freePath(root, "protos", collection.name, "");
  const placeOf = (path: string): string => `${schemas}/${safePath(path)}`;
  adapt(collection, { root, variables: namesIn(root), placeOf });
  for (const [path, content] of collection.files)
    await writeBytes(root, placeOf(path), Buffer.from(content));
  await convertBodies(collection, root);

  const requests = new Map<string, string | undefined>();
  const folder = await writeFolder(root, REQUESTS, collection, requests);
  if (collection.environments.length === 0 && collection.base.length > 0)
    collection.environments.push({ name: collection.name, variables: [] });
  const environments: string[] = [];
  for (const environment of collection.environments)
    environments.push(await writeEnvironment(root, collection, environment));
  return {
    ...{ source: collection.source, root, folder, environments },
    requests: [...requests.keys()],
    destinations: await destinationsOf(root, environments, requests),
    skipped: [...collection.skipped],
    notes: [...collection.notes],
  };
}
