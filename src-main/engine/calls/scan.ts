import { setImmediate as nextTurn } from "node:timers/promises";

const SLICE_MS = 8;

/**
 * Visits positions `from` up to `end()`, which may grow meanwhile. It pauses every few
 * milliseconds, so that calls go on and Cancel is heard during a scan of millions.
 */
export async function scan(
  from: number,
  end: () => number,
  visit: (position: number) => void | Promise<void>,
  { signal, onPause }: { signal: AbortSignal; onPause: (done: number) => void | Promise<void> },
): Promise<number> {
  let position = from;
  while (position < end()) {
    const deadline = performance.now() + SLICE_MS;
    do {
      const pending = visit(position++);
      if (pending) await pending;
    } while (position < end() && performance.now() < deadline);
    await onPause(position);
    await nextTurn(undefined, { signal });
  }
  return position;
}

export interface Growing {
  /** Until the signal fires, says when there may be more. */
  watch(listener: () => void, signal: AbortSignal): void;
}

/** Visits every position, and then each one that comes, until the signal fires. */
export async function follow(
  source: Growing,
  end: () => number,
  visit: Parameters<typeof scan>[2],
  options: Parameters<typeof scan>[3],
): Promise<void> {
  const { signal } = options;
  let wake = (): void => {};
  source.watch(() => wake(), signal);
  signal.addEventListener("abort", () => wake());
  for (let done = 0; !signal.aborted;) {
    done = await scan(done, end, visit, options);
    if (!signal.aborted && done >= end()) await new Promise<void>((resolve) => (wake = resolve));
  }
}
