/** An async iterable that is fed by hand, such as the messages of a live call. */
export interface Queue<T> extends AsyncIterable<T> {
  push(item: T): void;
  /** Ends the iteration after the items already pushed. */
  end(): void;
}

export function createQueue<T>(): Queue<T> {
  let items: T[] = [];
  let ended = false;
  let wake: (() => void) | undefined;
  return {
    push(item) {
      if (ended) return;
      items.push(item);
      wake?.();
    },
    end() {
      ended = true;
      wake?.();
    },
    async *[Symbol.asyncIterator]() {
      while (items.length > 0 || !ended) {
        if (items.length === 0) await new Promise<void>((resolve) => (wake = resolve));
        const batch = items;
        items = [];
        yield* batch;
      }
    },
  };
}
