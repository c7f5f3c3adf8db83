// Go's client ends a call that has begun with a status, where Wirecall's has a failure.
import type { CallResult, StatusOutcome } from "../../core/client/result.ts";
import { detailOf, type ErrorCode, toReport } from "../../core/errors.ts";
import { type CallKind, receivesStream } from "../../core/transport/call.ts";
import { STATUS } from "../../core/transport/status.ts";
import { requestError } from "./request.ts";

const STATUS_OF_FAILURE: Partial<Record<ErrorCode, number>> = {
  connection: STATUS.UNAVAILABLE,
  limit: STATUS.RESOURCE_EXHAUSTED,
  reply: STATUS.INTERNAL,
};

/** Throws what grpcurl has no status for. */
export function endingAsGo(
  { outcome, started, received }: CallResult,
  kind: CallKind,
): StatusOutcome {
  if (outcome.type === "status") return outcome;
  const { error } = outcome;
  const { code, message } = toReport(error);
  const ending = (status: number): StatusOutcome => ({
    type: "status",
    status: { code: status, message },
    details: [],
  });
  if (code === "metadata") return ending(STATUS.INTERNAL);
  const broken = detailOf(error, "reply")?.status;
  // It is older than the rule that a wrong count of replies is UNIMPLEMENTED.
  if (broken === STATUS.UNIMPLEMENTED && !receivesStream(kind)) {
    if (received === 0) throw error;
    return ending(STATUS.UNKNOWN);
  }
  const status =
    broken ?? detailOf(error, "connection")?.problem?.status ?? STATUS_OF_FAILURE[code];
  if (!started || status === undefined) throw requestError(error);
  return ending(status);
}
