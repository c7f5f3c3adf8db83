/** Passes items from a callback to a loop. The callback waits until the loop is done with each. */
export interface Handoff<T> {
  /** Rejects if the loop is left, which stops whoever gives. */
  give(item: T): Promise<void>;
  /** Yields what is given, until `work` has settled. */
  during(work: Promise<unknown>): AsyncIterable<T>;
}

export function createHandoff<T>(): Handoff<T> {
  let offered: { item: T; resolve: () => void; reject: (error: Error) => void } | undefined;
  let wake: (() => void) | undefined;
  return {
    give: (item) =>
      new Promise((resolve, reject) => {
        offered = { item, resolve, reject };
        wake?.();
      }),
    async *during(work) {
      let isDone = false;
      const finish = (): void => {
        isDone = true;
        wake?.();
      };
      work.then(finish, finish);
      try {
        while (offered || !isDone) {
          if (!offered) await new Promise<void>((resolve) => (wake = resolve));
          if (!offered) continue;
          yield offered.item;
          offered.resolve();
          offered = undefined;
        }
      } finally {
        offered?.reject(new Error("The loop was left."));
      }
    },
  };
}
