import { existsSync, readdirSync } from "node:fs";
import { warnOnce } from "../../core/connection/warn-once.ts";
import { formatPlace, WirecallError } from "../../core/errors.ts";
import type { RequestSpec } from "../../core/settings.ts";
import { serverIn } from "../../core/workspace/destination.ts";
import {
  environmentOf,
  isWithin,
  isYaml,
  parentOf,
  REQUESTS,
} from "../../core/workspace/files/layout.ts";
import { locate } from "../../core/workspace/files/store.ts";
import { defaultsRule, takesDefaults } from "../../core/workspace/inherit.ts";
import { pathsOf } from "../../core/workspace/paths.ts";
import { bodyPathsOf, pickedAmong } from "../../core/workspace/picked.ts";
import * as core from "../../core/workspace/resolve.ts";
import { readScope, type Scope } from "../../core/workspace/scope.ts";
import type { EngineContext, Resolving } from "../context.ts";
import type { RequestOrigin, TabRequest } from "../request.ts";
import { noteBodyFiles } from "./body-files.ts";
import { memoryOf } from "./memory.ts";
import { onDisk } from "./on-disk.ts";

export function scopeOf(context: EngineContext, origin?: RequestOrigin): Scope {
  const { workspace: root, file = "", folder = parentOf(file) } = origin ?? {};
  return {
    root,
    environment: environmentOf(file) ?? origin?.environment,
    folder: isWithin(folder, REQUESTS) ? folder : undefined,
    captured: memoryOf(context).captured(origin),
    row: memoryOf(context).row(origin),
  };
}

/** Whether a tab takes its workspace's defaults at the address that it has. */
export async function standsOnDefaults(
  scope: Scope,
  { spec, origin }: TabRequest,
): Promise<boolean> {
  const rule = defaultsRule(spec, origin);
  if (rule !== "if-same-server") return rule === "always";
  const files = readScope(scope);
  const [own, inherited] = [
    await serverIn(scope, files, spec.address),
    await serverIn(scope, files),
  ];
  return takesDefaults(spec, origin, { own, inherited });
}

/** The page sees to this too, but it may not have heard yet that a variable has changed. */
async function refuseOtherServer(scope: Scope, { spec, origin }: TabRequest): Promise<void> {
  if (origin?.boundTo === undefined) return;
  const server = await serverIn(scope, readScope(scope), spec.address?.trim() || undefined);
  if (server === origin.boundTo) return;
  throw new WirecallError(
    "address",
    `This tab's settings were entered for ${origin.boundTo}, and its address now leads to ${server || "no server"}.`,
    { fix: "Check the address, and send it again." },
  );
}

/** A file on disk vouches for nothing, whichever path it spells out. */
async function pickedFor({ spec, origin }: TabRequest): Promise<string[]> {
  const picked = origin ? await pickedAmong(pathsOf(spec)) : [];
  if (picked.length === 0 || origin?.file === undefined) return picked;
  const file = onDisk(origin.workspace, origin.file);
  const written = file.type === "saved" ? pathsOf(file.spec) : picked;
  return picked.filter((path) => !written.includes(path));
}

/** A file on disk vouches for nothing here either. */
async function isPickedForBody({ origin }: TabRequest, path: string): Promise<boolean> {
  if ((await pickedAmong([path])).length === 0) return false;
  if (origin?.file === undefined) return true;
  const file = onDisk(origin.workspace, origin.file);
  return file.type === "saved" && !bodyPathsOf(file.spec).includes(path);
}

/** The saved requests that a tab may have its settings from: its file, or for a copy its folder's. */
function sourcesOf({ workspace, file, folder }: RequestOrigin): RequestSpec[] | undefined {
  if (file !== undefined) {
    const found = onDisk(workspace, file);
    return found.type === "saved" ? [found.spec] : undefined;
  }
  if (folder === undefined || !existsSync(locate(workspace, folder))) return [];
  return readdirSync(locate(workspace, folder))
    .filter((name) => isYaml(name))
    .map((name) => onDisk(workspace, `${folder}/${name}`))
    .flatMap((found) => (found.type === "saved" ? [found.spec] : []));
}

/** Without a `purpose` it is for a view, and runs no command. */
export async function resolveTab(
  context: EngineContext,
  request: TabRequest,
  options: core.ResolveOptions = {},
): Promise<core.Resolved> {
  const { spec, origin } = request;
  const scope = scopeOf(context, origin);
  await refuseOtherServer(scope, request);
  // A draft needs trust too: it may have taken its settings from one of the workspace's files.
  const own = [{ file: origin?.file ?? "a draft", settings: spec }];
  return core.resolveRequest(own, scope, {
    purpose: "view",
    ...options,
    inherit: await standsOnDefaults(scope, request),
    picked: await pickedFor(request),
    isOwnBodyFile: (path) => isPickedForBody(request, path),
    sources: () => origin && sourcesOf(origin),
  });
}

/** Every call from the window passes through here: inheritance, variables and trust. */
export async function resolveRequest(
  context: EngineContext,
  request: TabRequest,
  { purpose = "call", signal }: Resolving = {},
): Promise<RequestSpec> {
  const resolved = await resolveTab(context, request, { purpose, signal });
  const { spec, secrets, warnings, readFile } = resolved;
  memoryOf(context).noteSecrets(spec, secrets);
  noteBodyFiles(spec, readFile);
  for (const { place, message, fix } of purpose === "call" ? warnings : []) {
    const text = [place && `${formatPlace(place)}:`, message, fix].filter(Boolean).join(" ");
    warnOnce(context.interaction, text);
  }
  return spec;
}
