import { WirecallError } from "../../core/errors.ts";
import type { RequestSpec } from "../../core/settings.ts";
import { serverIn } from "../../core/workspace/destination.ts";
import { environmentOf, isWithin, parentOf, REQUESTS } from "../../core/workspace/files/layout.ts";
import { defaultsRule, takesDefaults } from "../../core/workspace/inherit.ts";
import { pathsOf } from "../../core/workspace/paths.ts";
import { pickedAmong } from "../../core/workspace/picked.ts";
import * as core from "../../core/workspace/resolve.ts";
import { readScope, type Scope } from "../../core/workspace/scope.ts";
import type { EngineContext } from "../context.ts";
import type { RequestOrigin, TabRequest } from "../request.ts";
import { memoryOf } from "./memory.ts";
import { onDisk } from "./on-disk.ts";

export function scopeOf(context: EngineContext, origin?: RequestOrigin): Scope {
  const { workspace: root, file = "", folder = parentOf(file) } = origin ?? {};
  return {
    root,
    environment: environmentOf(file) ?? origin?.environment,
    folder: isWithin(folder, REQUESTS) ? folder : undefined,
    captured: memoryOf(context).captured(origin),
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

export async function resolveTab(
  context: EngineContext,
  request: TabRequest,
  options: core.ResolveOptions = {},
): Promise<core.Resolved> {
  const scope = scopeOf(context, request.origin);
  await refuseOtherServer(scope, request);
  // A draft needs trust too: it may have taken its settings from one of the workspace's files.
  const own = [{ file: request.origin?.file ?? "a draft", settings: request.spec }];
  const [inherit, picked] = [await standsOnDefaults(scope, request), await pickedFor(request)];
  return core.resolveRequest(own, scope, { ...options, inherit, picked });
}

/** Every call from the window passes through here: inheritance, variables and trust. */
export async function resolveRequest(
  context: EngineContext,
  request: TabRequest,
): Promise<RequestSpec> {
  const { spec, secrets } = await resolveTab(context, request);
  memoryOf(context).noteSecrets(spec, secrets);
  return spec;
}
