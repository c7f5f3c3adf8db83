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
