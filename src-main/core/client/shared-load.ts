import { WirecallError } from "../errors.ts";

export interface Waiter<P> {
  signal?: AbortSignal;
  onProgress?: (progress: P) => void;
}

/** Slow work that several callers await. It is cancelled only when all of them have left. */
export interface SharedLoad<T, P> {
  readonly result: Promise<T>;
  /** True once it has failed or been given up, so that the next caller starts afresh. */
  readonly spent: boolean;
  wait(waiter: Waiter<P>): Promise<T>;
}

export function shareLoad<T, P>(
  load: (signal: AbortSignal, onProgress: (progress: P) => void) => Promise<T>,
): SharedLoad<T, P> {
  const waiters = new Set<Waiter<P>>();
  const abandon = new AbortController();
  let state: "loading" | "loaded" | "spent" = "loading";
  const result = load(abandon.signal, (progress) => {
    for (const waiter of waiters) waiter.onProgress?.(progress);
  });
  result.then(
    () => (state = state === "loading" ? "loaded" : state),
    () => (state = "spent"),
  );

  function wait({ signal, onProgress }: Waiter<P>): Promise<T> {
    const waiter = { onProgress };
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        waiters.delete(waiter);
        reject(new WirecallError("cancelled", "Cancelled."));
        if (state !== "loading" || waiters.size > 0) return;
        state = "spent";
        abandon.abort();
      };
      if (signal?.aborted) return leave();
      if (state === "loaded") return resolve(result);
      waiters.add(waiter);
      signal?.addEventListener("abort", leave, { once: true });
      void result.then(resolve, reject).finally(() => {
        waiters.delete(waiter);
        signal?.removeEventListener("abort", leave);
      });
    });
  }

  return {
    result,
    get spent() {
      return state === "spent";
    },
    wait,
  };
}
