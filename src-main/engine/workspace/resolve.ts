import type { RequestSpec } from "../../core/settings.ts";
import type { EngineContext } from "../context.ts";
import type { TabRequest } from "../request.ts";

export function resolveRequest(_context: EngineContext, request: TabRequest): Promise<RequestSpec> {
  return Promise.resolve(request.spec);
}
