import type { ConnectionFailure } from "../connection/trace.ts";
import { WirecallError } from "../errors.ts";
import { diagnose } from "./diagnose.ts";
import { problemOf } from "./problem.ts";

/** A failure in words, with its Diagnosis as the detail. One that a passphrase cures stays as it is. */
export async function explain(
  failure: ConnectionFailure,
  signal: AbortSignal,
): Promise<WirecallError> {
  const { fault, trace } = failure;
  if ("error" in fault && fault.error.code === "passphrase") return fault.error;
  const problem = await problemOf(failure, signal);
  return new WirecallError("connection", `${problem.title}. ${problem.explanation}`, {
    fix: problem.advice,
    detail: diagnose(trace, problem),
    cause: failure,
  });
}
