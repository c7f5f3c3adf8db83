// What the editors need of the schema's and the workspace's features.
import type { RequestSpec } from "#main/core/settings.ts";
import type { KnownVariable } from "#main/engine/editor/variables.ts";
import { activeSchema } from "../schema/store.ts";
import { activeScope, describeFile } from "../workspace/scope.ts";

/**
 * Undefined until the schema is loaded. Nothing may ask the engine about a body before that, or a
 * half-typed address would be sent the request's credentials.
 */
export function schemaRevision(): number | undefined {
  const { status, revision } = activeSchema.state;
  return status === "ready" ? revision : undefined;
}

export function knownVariables(): KnownVariable[] | undefined {
  const { ready, problem, variables } = activeScope.state;
  return ready && !problem ? variables : undefined;
}

export function inheritedSettings(): RequestSpec {
  return activeScope.state.inherited;
}

/** `from staging`, for a setting that the request can inherit. */
export function originOf(setting: string): string | undefined {
  const file = activeScope.state.origins[setting];
  return file === undefined ? undefined : `from ${describeFile(file)}`;
}
