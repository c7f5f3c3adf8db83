import type { RequestSpec } from "../../core/settings.ts";
import { parentOf } from "../../core/workspace/files/layout.ts";
import { inherits } from "../../core/workspace/inherit.ts";
import * as core from "../../core/workspace/resolve.ts";
import type { Scope } from "../../core/workspace/scope.ts";
import type { EngineContext } from "../context.ts";
import type { RequestOrigin, TabRequest } from "../request.ts";
import { memoryOf } from "./memory.ts";

export function scopeOf(context: EngineContext, origin?: RequestOrigin): Scope {
  return {
    root: origin?.workspace,
    environment: origin?.environment,
    folder: origin?.file === undefined ? undefined : parentOf(origin.file),
    captured: memoryOf(context).captured(origin),
  };
}

export function resolveTab(
  context: EngineContext,
  { spec, origin }: TabRequest,
  options: core.ResolveOptions = {},
): Promise<core.Resolved> {
  const own = [{ file: origin?.file, settings: spec }];
  const inherit = inherits(spec, origin?.file);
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
