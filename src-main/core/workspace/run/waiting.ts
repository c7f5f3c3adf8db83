// Says what a request is waiting for, once that has taken long.
import type { RequestSpec } from "../../settings.ts";
import { startTimeLimit } from "../../time-limit.ts";
import { type CallKind, receivesStream } from "../../transport/call.ts";

export type Stage =
  { at: "variables" | "schema" } | { at: "call"; kind: CallKind; spec: RequestSpec };

const PATIENCE_SECONDS = 10;
const BOUND = 'a "deadline", or the run a time limit (--max-time)';

function describeStage(stage: Stage): string {
  if (stage.at !== "call") {
    return stage.at === "schema"
      ? "for its schema. Check the server's reflection and the token's source, or give the run a time limit (--max-time)."
      : "for its variables. Check the commands that print its secrets.";
  }
  const { deadline, until } = stage.spec;
  const isStream = receivesStream(stage.kind);
  const what = isStream ? "for its stream to end" : "for its reply";
  const limit = Math.min(deadline || Infinity, (isStream && until?.seconds) || Infinity);
  if (limit < Infinity) return `${what}. It is given ${limit} s at most.`;
  return isStream
    ? `${what}. End it with "until: { messages: 10 }" or "until: { seconds: 5 }", or give it ${BOUND}.`
    : `${what}. Give it ${BOUND}.`;
}

/** The clock stands still while a person is asked. Gives the function that stops it. */
export function watchWaiting(
  label: string,
  stage: () => Stage,
  tell: (text: string) => void,
): () => void {
  const limit = startTimeLimit(PATIENCE_SECONDS, () => new Error());
  limit.signal.addEventListener("abort", () => {
    const now = stage();
    const isDue = now.at === "call" && now.spec.deadline === PATIENCE_SECONDS;
    if (!isDue) tell(`${label} has waited ${PATIENCE_SECONDS} s ${describeStage(now)}`);
  });
  return () => limit.clear();
}
