// The variables that a tab's needs will capture, before those have run.
import { holdsDefaults } from "../../core/workspace/files/layout.ts";
import { readRequest } from "../../core/workspace/files/request.ts";
import { mergeLayers } from "../../core/workspace/inherit.ts";
import { readScope } from "../../core/workspace/scope.ts";
import { namesIn } from "../../core/workspace/variables/template.ts";
import type { EngineContext } from "../context.ts";
import type { TabRequest } from "../request.ts";
import { needsOfTab } from "./before-send.ts";
import { memoryOf } from "./memory.ts";
import { scopeOf } from "./resolve.ts";

/** Each name with the need that captures it. A fault in the needs is left for Send to tell. */
export async function awaitedCaptures(
  context: EngineContext,
  { spec, origin }: TabRequest,
): Promise<Map<string, string>> {
  const awaited = new Map<string, string>();
  if (!origin || context.restricted) return awaited;
  const { workspace, file } = origin;
  const captured = memoryOf(context).captured(origin);
  try {
    const needs =
      spec.needs ?? (file && !holdsDefaults(file) ? readRequest(workspace, file).spec.needs : []);
    for (const need of await needsOfTab({ spec: { needs }, origin })) {
      for (const name of Object.keys(readRequest(workspace, need).spec.capture ?? {}))
        if (!captured.has(name)) awaited.set(name, need);
    }
  } catch {
    // Those found so far are still right.
  }
  return awaited;
}

/**
 * The request without the metadata and auth that wait for a login. Its schema is then asked for as
 * the login's own is, and no request is sent just because a tab was opened.
 */
export async function withoutAwaited(
  context: EngineContext,
  request: TabRequest,
): Promise<TabRequest> {
  const awaited = await awaitedCaptures(context, request);
  if (awaited.size === 0) return request;
  const { spec, origin } = request;
  const waits = (setting: object = {}): boolean =>
    Object.values(setting).some((text) => namesIn(String(text)).some((name) => awaited.has(name)));
  const { metadata = [], auth } = mergeLayers([
    ...readScope(scopeOf(context, origin)),
    { settings: spec },
  ]).settings;
  const hidden = metadata.filter(waits).map(({ name }) => ({ name, value: "", disabled: true }));
  const own = (spec.metadata ?? []).filter((entry) => !waits(entry));
  const changes = {
    metadata: [...own, ...hidden],
    auth: waits(auth) ? { type: "none" as const } : spec.auth,
  };
  return { spec: { ...spec, ...changes }, origin };
}
