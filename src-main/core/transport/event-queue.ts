import type { CallEvent } from "./call.ts";
import type { StreamListener } from "./transport.ts";

/** Past this much that the reader has not taken, the server is made to wait.
 * A larger batch would outlive the young generation, and memory would grow. */
const HIGH_WATER_BYTES = 128 * 1024;
/** What a message costs beside its bytes, so that empty ones count too. */
const OVERHEAD_BYTES = 96;

type Next = IteratorResult<CallEvent, undefined>;

const DONE: Next = { done: true, value: undefined };

/** A call's events, held in order for its reader. */
export interface EventQueue extends StreamListener {
  isClosed(): boolean;
  started(): void;
  /** Resolves when the reader has room for more. */
  sent(message: Uint8Array): Promise<void> | undefined;
  /** A failure is thrown after all that came before it. */
  next(): Promise<Next>;
}

/** `onRoom` runs when the reader has caught up, and `onClose` at the call's end or failure. */
export function createEventQueue(onRoom: () => void, onClose: () => void): EventQueue {
  /** Those that the reader is working through, and those that have come since. */
  let taken: CallEvent[] = [];
  let position = 0;
  let fresh: CallEvent[] = [];
  let batch: Uint8Array[] | undefined;
  let receivedBytes = 0;
  let sentBytes = 0;
  let closed = false;
  let failure: { error: unknown } | undefined;
  let wakeReader: (() => void) | undefined;
  let wakeSender: (() => void) | undefined;

  function wake(): void {
    wakeReader?.();
    wakeReader = undefined;
  }

  function add(event: CallEvent): void {
    if (closed) return;
    batch = undefined;
    fresh.push(event);
    wake();
  }

  function close(): void {
    if (closed) return;
    closed = true;
    wake();
    wakeSender?.();
    onClose();
  }

  function take(): Next {
    if (position === taken.length) {
      const wasFull = receivedBytes >= HIGH_WATER_BYTES;
      [taken, fresh, position] = [fresh, [], 0];
      batch = undefined;
      receivedBytes = sentBytes = 0;
      wakeSender?.();
      if (wasFull) onRoom();
    }
    const value = taken[position];
    if (value === undefined && failure) throw failure.error;
    if (value === undefined) return DONE;
    position++;
    return { done: false, value };
  }

  return {
    isClosed: () => closed,
    started: () => add({ type: "started" }),
    headers: (metadata) => add({ type: "headers", metadata }),
    message(message) {
      if (closed) return true;
      if (!batch) {
        const messages: Uint8Array[] = [];
        add({ type: "received", messages });
        batch = messages;
      }
      batch.push(message);
      return (receivedBytes += message.length + OVERHEAD_BYTES) < HIGH_WATER_BYTES;
    },
    sent(message) {
      add({ type: "sent", message });
      sentBytes += message.length + OVERHEAD_BYTES;
      if (closed || sentBytes < HIGH_WATER_BYTES) return undefined;
      return new Promise((resolve) => (wakeSender = resolve));
    },
    end({ status, trailers, source }) {
      add({ type: "end", status, trailers, source });
      close();
    },
    fail(error) {
      if (!closed) failure = { error };
      close();
    },
    next() {
      if (position < taken.length || fresh.length > 0) return Promise.resolve(take());
      if (closed) return Promise.resolve().then(take);
      return new Promise<void>((resolve) => (wakeReader = resolve)).then(take);
    },
  };
}
