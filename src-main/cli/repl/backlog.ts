/** Holds what was typed ahead, so that none of it is lost between two questions. */
export interface Backlog<T> {
  items: T[];
  push(item: T): void;
  end(): void;
  /** Undefined once the input has ended, or the signal has aborted. */
  take(signal?: AbortSignal): Promise<T | undefined>;
}

export function createBacklog<T>(): Backlog<T> {
  const items: T[] = [];
  let ended = false;
  let wake = (): void => undefined;
  return {
    items,
    push(item) {
      items.push(item);
      wake();
    },
    end() {
      ended = true;
      wake();
    },
    async take(signal) {
      if (items.length === 0 && !ended && !signal?.aborted) {
        await new Promise<void>((resolve) => {
          wake = resolve;
          signal?.addEventListener("abort", wake);
        });
        signal?.removeEventListener("abort", wake);
      }
      return signal?.aborted ? undefined : items.shift();
    },
  };
}
