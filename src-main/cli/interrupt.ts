import { WirecallError } from "../core/errors.ts";
import { startTimeLimit } from "../core/time-limit.ts";
import { STATUS } from "../core/transport/status.ts";
import { exitCodeOfStatus } from "./failure.ts";

// Time enough to tell the server. A reader that has stalled must not keep the program alive.
const GRACE_MS = 2000;
// npm passes a signal on, which is not a second Ctrl+C.
const ECHO_MS = 300;

let controller: AbortController | undefined;

/** Aborts on Ctrl+C or SIGTERM. A second one ends the program at once. */
export function interruptSignal(graceMs: number = GRACE_MS): AbortSignal {
  if (controller) return controller.signal;
  const created = (controller = new AbortController());
  const exit = (): never => process.exit(exitCodeOfStatus(STATUS.CANCELLED));
  let firstAt: number | undefined;
  const interrupt = (): void => {
    if (firstAt !== undefined) return performance.now() - firstAt > ECHO_MS ? exit() : undefined;
    firstAt = performance.now();
    created.abort();
    setTimeout(exit, graceMs);
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  return created.signal;
}

/** For a command that serves until it is stopped. */
export function untilInterrupted(graceMs?: number): Promise<void> {
  const signal = interruptSignal(graceMs);
  return new Promise((resolve) => {
    if (signal.aborted) resolve();
    else signal.addEventListener("abort", () => resolve());
  });
}

/** Aborts once --max-time has passed, apart from waiting for a person. `what` starts the error's sentence. */
export function timeLimit(seconds: number | undefined, what: string): AbortSignal {
  const fix = "Raise --max-time.";
  const error = (): Error =>
    new WirecallError("connection", `${what} within ${seconds} s.`, { fix });
  return startTimeLimit(seconds, error).signal;
}
