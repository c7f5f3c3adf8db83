import type { CallEvent } from "./call.ts";

type Next = IteratorResult<CallEvent>;

export interface EventWatcher {
  /** The reader gets the event once a promise from here has resolved. */
  onEvent?(event: CallEvent): Promise<void> | undefined;
  /** Gives a last event in place of the failure, or throws one. */
  onError?(error: unknown): Promise<CallEvent>;
  /** Runs once: at the last event, at a failure, or when the reader leaves. */
  onOver?(): void;
}

/**
 * The same events, with a watcher. It is written out because an async generator, which would read
 * better, takes several promises for each event, and a unary call has five.
 */
export function watchEvents(
  events: AsyncIterable<CallEvent> | Promise<AsyncIterable<CallEvent>>,
  { onEvent, onError, onOver }: EventWatcher,
): AsyncIterable<CallEvent> {
  let inner: AsyncIterator<CallEvent> | undefined;
  let isOver = false;

  function finish(): void {
    if (!isOver) onOver?.();
    isOver = true;
  }

  function pass(next: Next): Next | Promise<Next> {
    if (next.done || next.value.type === "end") finish();
    const work = next.done ? undefined : onEvent?.(next.value);
    return work ? work.then(() => next) : next;
  }

  async function fail(error: unknown): Promise<Next> {
    finish();
    if (!onError) throw error;
    return { done: false, value: await onError(error) };
  }

  const begin = (source: AsyncIterable<CallEvent>): Promise<Next> =>
    (inner = source[Symbol.asyncIterator]()).next();

  const iterator: AsyncIterator<CallEvent> = {
    next() {
      if (isOver) return Promise.resolve({ done: true, value: undefined });
      const next =
        inner?.next() ?? (events instanceof Promise ? events.then(begin) : begin(events));
      return next.then(pass, fail);
    },
    return() {
      finish();
      return inner?.return?.() ?? Promise.resolve({ done: true, value: undefined });
    },
  };
  return { [Symbol.asyncIterator]: () => iterator };
}
