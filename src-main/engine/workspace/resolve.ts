import type { RequestSpec } from "../../core/settings.ts";
import { environmentOf, isWithin, parentOf, REQUESTS } from "../../core/workspace/files/layout.ts";
import { inherits } from "../../core/workspace/inherit.ts";
import * as core from "../../core/workspace/resolve.ts";
import type { Scope } from "../../core/workspace/scope.ts";
import type { EngineContext } from "../context.ts";
import type { RequestOrigin, TabRequest } from "../request.ts";
import { memoryOf } from "./memory.ts";

export function scopeOf(context: EngineContext, origin?: RequestOrigin): Scope {
  const { workspace: root, file = "", folder = parentOf(file) } = origin ?? {};
  return {
    root,
    environment: environmentOf(file) ?? origin?.environment,
    folder: isWithin(folder, REQUESTS) ? folder : undefined,
    captured: memoryOf(context).captured(origin),
  };
}

export function resolveTab(
  context: EngineContext,
  { spec, origin }: TabRequest,
  options: core.ResolveOptions = {},
): Promise<core.Resolved> {
  // A draft needs trust too: it may have taken its settings from one of the workspace's files.
  const own = [{ file: origin?.file ?? "a draft", settings: spec }];
  const inherit = inherits(spec, origin?.file ?? origin?.folder);
  return core.resolveRequest(own, scopeOf(context, origin), { ...options, inherit });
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
