import type { LoadControl } from "./schema.ts";

const SLICE_MS = 20;

/** For long work: reports progress, and lets other work and a cancel through. */
export function pacer(
  { signal, onProgress }: LoadControl = {},
  label = "",
): (done?: number, total?: number) => Promise<void> {
  let last = performance.now();
  return async (done = 0, total = 0) => {
    signal?.throwIfAborted();
    if (performance.now() - last < SLICE_MS) return;
    onProgress?.({ done, total, label });
    await new Promise(setImmediate);
    last = performance.now();
  };
}
