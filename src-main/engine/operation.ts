import type { z } from "zod";

export interface Invocation<Update = never> {
  /** Fires when the page cancels the operation, reloads or closes. */
  signal: AbortSignal;
  /** Pushes JSON to the caller while the operation runs. */
  update: (update: Update) => void;
}

/** One thing that a page can ask of the engine. Input, result and updates are plain JSON. */
export interface Operation<Input = never, Result = unknown, Update = unknown> {
  input: z.ZodType<unknown, Input>;
  run(input: unknown, invocation: Invocation<Update>): Result | Promise<Result>;
}

export function operation<Shape extends z.ZodType, Result, Update = never>(
  input: Shape,
  run: (input: z.output<Shape>, invocation: Invocation<Update>) => Result | Promise<Result>,
): Operation<z.input<Shape>, Result, Update> {
  return { input, run } as Operation<z.input<Shape>, Result, Update>;
}

/** Keeps a subscription open until its caller leaves. */
export function untilAborted(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) resolve();
    else signal.addEventListener("abort", () => resolve(), { once: true });
  });
}

const FRAME_MS = 16;

/** Runs `push` soon after each request for it, and at most once an interval. */
export function throttle(
  push: () => void,
  intervalMs: number = FRAME_MS,
): { request(): void; flush(): void } {
  let timer: NodeJS.Timeout | undefined;
  const flush = (): void => {
    clearTimeout(timer);
    timer = undefined;
    push();
  };
  return { request: () => void (timer ??= setTimeout(flush, intervalMs)), flush };
}
