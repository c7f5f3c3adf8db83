import { WirecallError } from "../../errors.ts";
import type { RequestSettings } from "../../settings.ts";
import { environmentShape, folderShape, rootShape } from "../files/formats.ts";
import { ENVIRONMENTS, FOLDER_FILE, REQUESTS, ROOT_FILE, stemOf } from "../files/layout.ts";
import { createFolder, createRequest, freePath } from "../files/organize.ts";
import { naturalOrder } from "../files/names.ts";
import { requireFile, updateFile, writeBytes } from "../files/store.ts";
import { createWorkspace } from "../files/workspace.ts";
import { isData } from "../files/yaml-nodes.ts";
import { mapPaths, withRelativePaths } from "../paths.ts";
import { isSecretName } from "../../secret-names.ts";
import { extractCredentials, isLiteral } from "../variables/credentials.ts";
import { type Collection, EMBEDDED, type ImportedFolder, skip } from "./collection.ts";
import type { ImportedItem, ImportedVariable } from "./collection.ts";
import { readCollection } from "./detect.ts";
import { translateTemplates, variableName } from "./templates.ts";

export interface ImportReport {
  source: string;
  /** The workspace, and the new folder in it. */
  root: string;
  folder: string;
  requests: string[];
  environments: string[];
  skipped: string[];
}

interface Writing {
  collection: Collection;
  root: string;
  /** Where the embedded schemas go. */
  schemas: string;
  /** Credentials that were written out in the source. */
  credentials: Map<string, string>;
  taken: string[];
  requests: string[];
}

const holdsRequests = (item: ImportedItem): boolean =>
  "request" in item || item.items.some(holdsRequests);

/** Keeps a schema's name, which imports rely on, but for what could escape or fail on Windows. */
function safePath(path: string): string {
  const parts = path.split(/[\\/]/).map((part) => part.replace(/[<>:"|?*\p{Cc}]|[. ]$/gu, "_"));
  return parts.filter(Boolean).join("/");
}

/** Translates every text, and drops the keys that hold nothing. */
function translated(value: unknown, translate: (text: string) => string): unknown {
  if (typeof value === "string") return translate(value);
  if (Array.isArray(value)) {
    return value.length > 0 ? value.map((item) => translated(item, translate)) : undefined;
  }
  if (!isData(value)) return value;
  const entries = Object.entries(value).map(([key, item]) => [key, translated(item, translate)]);
  const kept = entries.filter(([, item]) => item !== undefined);
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

function translate<T>(collection: Collection, item: string, value: T): T | undefined {
  const unknown = new Set<string>();
  const result = translated(value, (text) => translateTemplates(text, collection.source, unknown));
  for (const template of unknown) skip(collection, item, `the template ${template}, kept as text`);
  return result as T | undefined;
}

function adapt<T extends RequestSettings>(
  writing: Writing,
  item: string,
  value?: T,
): T | undefined {
  const settings = translate(writing.collection, item, value);
  if (settings === undefined) return undefined;
  const placed = mapPaths(settings, (path) =>
    path.startsWith(EMBEDDED)
      ? `${writing.schemas}/${safePath(path.slice(EMBEDDED.length))}`
      : path,
  );
  const { root, credentials, taken } = writing;
  return extractCredentials(withRelativePaths(root, placed), credentials, taken);
}

async function writeFolder(
  writing: Writing,
  parent: string,
  folder: ImportedFolder,
): Promise<string> {
  const { root } = writing;
  const path = await createFolder(root, parent, folder.name);
  const stems: string[] = [];
  for (const item of folder.items.filter(holdsRequests)) {
    if ("items" in item) {
      stems.push(stemOf(await writeFolder(writing, path, item)));
      continue;
    }
    const request = adapt(writing, item.name, item.request) ?? {};
    const file = await createRequest(root, path, item.name, request);
    writing.requests.push(file);
    stems.push(stemOf(file));
  }
  const order = stems.join() === stems.toSorted(naturalOrder).join() ? undefined : stems;
  const defaults = adapt(writing, folder.name, folder.defaults);
  if (order ?? defaults) {
    const file = `${path}/${FOLDER_FILE}`;
    await updateFile(root, file, folderShape, (data) => ({ ...data, order, defaults }));
  }
  return path;
}

async function writeEnvironment(
  { collection, root, credentials }: Writing,
  name: string,
  own: ImportedVariable[],
): Promise<string> {
  const all = new Map([...collection.variables, ...own].map((v) => [variableName(v.name), v]));
  const variables = new Map<string, string>();
  const secrets = [...credentials.keys()];
  for (const [key, variable] of all) {
    const value = translate(collection, key, variable.value) ?? "";
    if (variable.secret || (isSecretName(key) && isLiteral(value))) secrets.push(key);
    else variables.set(key, value);
  }
  for (const secret of secrets) {
    skip(collection, `{{${secret}}}`, "its value, which is a secret; set it in the environment");
  }
  const path = freePath(root, ENVIRONMENTS, name, ".yaml");
  const file = {
    variables: variables.size > 0 ? Object.fromEntries(variables) : undefined,
    secrets: secrets.length > 0 ? secrets : undefined,
  };
  await updateFile(root, path, environmentShape, () => file, null);
  return stemOf(path);
}

/** Imports into a new folder of a workspace, which is created if need be. No file is replaced. */
export async function importInto(source: string, workspace: string): Promise<ImportReport> {
  const collection = await readCollection(source);
  if (!holdsRequests(collection)) {
    throw new WirecallError("file", `${source} holds no gRPC request that can be read.`, {
      fix: collection.skipped.slice(0, 10).join("\n") || undefined,
    });
  }
  const root = await createWorkspace(workspace);
  requireFile(root, ROOT_FILE, rootShape);
  const base = new Map<string, string>();
  for (const { name, value } of collection.variables) {
    if ((base.get(name) ?? value) !== value) skip(collection, name, "all but its last value");
    base.set(name, value);
  }
  const variables = [collection, ...collection.environments].flatMap((scope) => scope.variables);
  const writing: Writing = {
    collection,
    root,
    schemas: collection.files.size > 0 ? freePath(root, "protos", collection.name, "") : "",
    credentials: new Map(),
    taken: variables.map(({ name }) => variableName(name)),
    requests: [],
  };
  for (const [path, content] of collection.files) {
    const target = `${writing.schemas}/${safePath(path) || "schema.proto"}`;
    await writeBytes(root, target, Buffer.from(content));
  }
  const folder = await writeFolder(writing, REQUESTS, collection);
  if (collection.environments.length === 0 && base.size + writing.credentials.size > 0) {
    collection.environments.push({ name: collection.name, variables: [] });
  }
  const environments: string[] = [];
  for (const { name, variables: own } of collection.environments) {
    environments.push(await writeEnvironment(writing, name, own));
  }
  const { requests } = writing;
  return {
    source: collection.source,
    root,
    folder,
    requests,
    environments,
    skipped: collection.skipped,
  };
}
