// Limits on the time that machines may take. They stand still while a person is being waited for.
import { MAX_TIMER_MS } from "./limits.ts";

export interface TimeLimit {
  /** Aborts with the limit's error. */
  signal: AbortSignal;
  clear(): void;
}

const clocks = new Set<{ start(): void; stop(): void }>();
let peopleAwaited = 0;

/** With no `seconds`, it never passes. It does not keep the process alive. */
export function startTimeLimit(seconds: number | undefined, error: () => Error): TimeLimit {
  const limit = new AbortController();
  if (!seconds) return { signal: limit.signal, clear() {} };
  let leftMs = Math.min(seconds * 1000, MAX_TIMER_MS);
  let startedAt = 0;
  let timer: NodeJS.Timeout | undefined;
  const clock = {
    start(): void {
      startedAt = performance.now();
      timer = setTimeout(() => (clear(), limit.abort(error())), leftMs).unref();
    },
    stop(): void {
      clearTimeout(timer);
      leftMs = Math.max(leftMs - (performance.now() - startedAt), 0);
    },
  };
  function clear(): void {
    clearTimeout(timer);
    clocks.delete(clock);
  }
  clocks.add(clock);
  if (peopleAwaited === 0) clock.start();
  return { signal: limit.signal, clear };
}

/** Runs work that waits for a person, such as a sign-in, while every time limit stands still. */
export async function offTheClock<T>(work: () => Promise<T>): Promise<T> {
  if (peopleAwaited++ === 0) for (const clock of clocks) clock.stop();
  try {
    return await work();
  } finally {
    if (--peopleAwaited === 0) for (const clock of clocks) clock.start();
  }
}
