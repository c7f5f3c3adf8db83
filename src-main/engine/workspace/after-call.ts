// What a call from the window has to do with its workspace: checks, captures, needs and history.
import type { Checks } from "../../core/client/checks/checks.ts";
import type { Client } from "../../core/client/pool.ts";
import type { PreparedCall } from "../../core/client/prepare.ts";
import type { RequestSpec } from "../../core/settings.ts";
import { STATUS } from "../../core/transport/status.ts";
import { applyCaptures } from "../../core/workspace/checks/captures.ts";
import {
  capturedSecrets,
  createReplyMask,
  maskedChecks,
} from "../../core/workspace/checks/masking.ts";
import { watchMetadata } from "../../core/workspace/run/secrets.ts";
import { secretValues } from "../../core/workspace/variables/credentials.ts";
import type { EngineContext } from "../context.ts";
import { type Recordable, recordCall } from "../history/record.ts";
import type { TabRequest } from "../request.ts";
import { needsOfTab } from "./before-send.ts";
import { memoryOf } from "./memory.ts";

const captureNames = ({ capture = {} }: RequestSpec): string[] => Object.keys(capture);

/** None for a request without checks, captures or a snapshot, whose status alone is its verdict. */
export function checksFor(
  context: EngineContext,
  resolved: RequestSpec,
  { request, client, target }: { request: TabRequest; client: Client; target: PreparedCall },
): Checks | undefined {
  if (context.restricted) return undefined;
  const memory = memoryOf(context);
  const see = (secrets: string[]): void =>
    memory.noteSecrets(resolved, [...new Set([...memory.secretsSince(resolved), ...secrets])]);
  watchMetadata(client, (_, credentials) => see(credentials));
  // A snapshot lies beside its request's file, so a tab that has none is not compared.
  const hasSnapshot = Boolean(resolved.snapshot && request.origin?.file);
  if (!(resolved.expect?.length || captureNames(resolved).length || hasSnapshot)) return undefined;
  const checks = maskedChecks(resolved, (captured) => {
    see(captured);
    return createReplyMask([...memory.secrets(), ...secretValues(memory.captured(request.origin))]);
  });
  if (hasSnapshot) {
    checks.compare = async (result) =>
      (await import("./snapshots.ts")).compareSent(context, request, target, result);
  }
  return checks;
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
  const { captured, ledger } = memory.session(request.origin);
  applyCaptures(captured, captureNames(resolved), result.captured);
  if (request.origin?.file) ledger.note(request.origin.file, result.passed, result.captured.keys());
  if (result.outcome.type === "status" && result.outcome.status.code === STATUS.UNAUTHENTICATED)
    ledger.expire(await needsOfTab(request).catch(() => []));
  const own = [...memory.secretsSince(resolved), ...capturedSecrets(resolved, result.captured)];
  await recordCall(context, { ...call, secrets: [...own, ...secretValues(captured)] });
}
