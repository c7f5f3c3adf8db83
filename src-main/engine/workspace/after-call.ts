import { type ErrorReport, toReport } from "../../core/errors.ts";
import type { Status } from "../../core/transport/call.ts";
import type { CheckResult } from "../../core/workspace/checks/checks.ts";
import { secretValues } from "../../core/workspace/variables/credentials.ts";
import type { FinishedCall } from "../calls/state.ts";
import type { EngineContext } from "../context.ts";
import { recordCall } from "../history/record.ts";
import { memoryOf } from "./memory.ts";

/** What the response pane shows of a call's checks and captures. None for a call without any. */
export type CallReview = { checks: CheckResult[]; error?: ErrorReport } | undefined;

/** The last `most` messages that arrived, in their order. */
function lastReceived({ log }: FinishedCall, most: number): Uint8Array[] {
  const messages: Uint8Array[] = [];
  for (let index = log.count - 1; index >= 0 && messages.length < most; index--) {
    const { sent, message } = log.get(index);
    if (!sent) messages.push(message);
  }
  return messages.reverse();
}

async function review(
  context: EngineContext,
  call: FinishedCall,
  status: Status,
): Promise<CallReview> {
  const { resolved, state, descriptor, types } = call;
  const checks = await import("../../core/workspace/checks/checks.ts");
  const memory = memoryOf(context);
  try {
    const readsAll = checks.readsAllMessages(resolved);
    if (readsAll && state.count - state.sentCount > checks.MAX_CHECKED_MESSAGES) {
      throw checks.tooManyMessages();
    }
    const { headers = [], trailers = [] } = state;
    const messages = lastReceived(call, readsAll ? Infinity : 1);
    const reply = { status, headers, trailers, messages, type: descriptor?.output, types };
    const verdict = await checks.runChecks(resolved, reply, memory.secretsSince(resolved));
    checks.applyCaptures(memory.captured(call.request.origin), resolved, verdict);
    return { checks: verdict.results };
  } catch (error) {
    return { checks: [], error: toReport(error) };
  }
}

/** Runs once the page has a call's outcome: checks and captures, then history. */
export async function afterCall(context: EngineContext, call: FinishedCall): Promise<CallReview> {
  if (context.restricted) return undefined;
  const { request, resolved, state, log } = call;
  const { outcome } = state;
  const hasChecks =
    Boolean(resolved.expect?.length) || Object.keys(resolved.capture ?? {}).length > 0;
  const result =
    hasChecks && outcome.type === "status"
      ? await review(context, call, outcome.status)
      : undefined;
  const memory = memoryOf(context);
  const secrets = [
    ...memory.secretsSince(resolved),
    ...secretValues(memory.captured(request.origin)),
  ];
  await recordCall(context, { ...call, secrets, messages: log });
  return result;
}
