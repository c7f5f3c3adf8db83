import type { CallEvent } from "./call.ts";
import type { StreamListener } from "./transport.ts";

/** Past this much that the reader has not taken, the server is made to wait.
 * A larger batch would outlive the young generation, and memory would grow. */
const HIGH_WATER_BYTES = 128 * 1024;
/** What a message costs beside its bytes, so that empty ones count too. */
const OVERHEAD_BYTES = 96;

/** A call's events, held in order for its reader. */
export interface EventQueue extends StreamListener {
  readonly closed: boolean;
  started(): void;
  /** Resolves when the reader has room for more. */
  sent(message: Uint8Array): Promise<void> | undefined;
  /** All that waits. Empty after the end; a failure is thrown after all that came before it. */
  take(): Promise<CallEvent[]>;
}

export function createEventQueue(onClose: () => void): EventQueue {
  let events: CallEvent[] = [];
  let batch: Uint8Array[] | undefined;
  const weight = { received: 0, sent: 0 };
  let closed = false;
  let failure: { error: unknown } | undefined;
  let wakeReader: (() => void) | undefined;
  let wakeSender: (() => void) | undefined;

  function add(event: CallEvent): void {
    if (closed) return;
    batch = undefined;
    events.push(event);
    wakeReader?.();
  }

  function close(): void {
    if (closed) return;
    closed = true;
    wakeReader?.();
    wakeSender?.();
    onClose();
  }

  return {
    get closed() {
      return closed;
    },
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
      return (weight.received += message.length + OVERHEAD_BYTES) < HIGH_WATER_BYTES;
    },
    sent(message) {
      add({ type: "sent", message });
      weight.sent += message.length + OVERHEAD_BYTES;
      if (closed || weight.sent < HIGH_WATER_BYTES) return undefined;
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
    async take() {
      if (events.length === 0 && !closed) await new Promise<void>((wake) => (wakeReader = wake));
      const taken = events;
      events = [];
      batch = wakeReader = undefined;
      weight.received = weight.sent = 0;
      wakeSender?.();
      if (taken.length === 0 && failure) throw failure.error;
      return taken;
    },
  };
}
