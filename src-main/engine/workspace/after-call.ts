// What a call from the window has to do with its workspace: checks, captures and history.
import type { Checks } from "../../core/client/checks/checks.ts";
import type { RequestSpec } from "../../core/settings.ts";
import { applyCaptures } from "../../core/workspace/checks/captures.ts";
import { maskedChecks } from "../../core/workspace/checks/masking.ts";
import { secretValues } from "../../core/workspace/variables/credentials.ts";
import type { EngineContext } from "../context.ts";
import { type Recordable, recordCall } from "../history/record.ts";
import type { TabRequest } from "../request.ts";
import { memoryOf } from "./memory.ts";

const captureNames = ({ capture = {} }: RequestSpec): string[] => Object.keys(capture);

/** None for a request without checks or captures, whose status alone is its verdict. */
export function checksFor(context: EngineContext, resolved: RequestSpec): Checks | undefined {
  if (context.restricted || !(resolved.expect?.length || captureNames(resolved).length))
    return undefined;
  return maskedChecks(resolved, () => memoryOf(context).secretsSince(resolved));
}

/** For a request that could not even be sent. */
export function dropCaptures(context: EngineContext, { spec, origin }: TabRequest): void {
  if (!context.restricted) applyCaptures(memoryOf(context).captured(origin), captureNames(spec));
}

export async function afterCall(
  context: EngineContext,
  call: Omit<Recordable, "secrets">,
): Promise<void> {
  if (context.restricted) return;
  const { request, resolved, result } = call;
  const memory = memoryOf(context);
  const captured = memory.captured(request.origin);
  applyCaptures(captured, captureNames(resolved), result.captured);
  const secrets = [...memory.secretsSince(resolved), ...secretValues(captured)];
  await recordCall(context, { ...call, secrets });
}
