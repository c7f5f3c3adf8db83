import { MIB } from "../limits.ts";
import type { WireCall } from "./call.ts";

/** Past this much of a streamed request, a call can no longer be sent again. */
const MAX_KEPT_BYTES = 16 * MIB;
const MAX_KEPT_MESSAGES = 100_000;

type Next = Uint8Array | undefined;

/** A call's messages, kept until the server has begun the call, in case it must be sent again. */
export interface ReplayBuffer {
  /** The message at this place, or undefined after the last. Each attempt reads from 0 upwards. */
  read(index: number): Next | Promise<Next>;
  canReplay(): boolean;
  /** There will be no other attempt. */
  commit(): void;
  close(): void;
}

function overList(messages: Uint8Array[]): ReplayBuffer {
  let isCommitted = false;
  return {
    read: (index) => messages[index],
    canReplay: () => !isCommitted,
    commit: () => void (isCommitted = true),
    close() {},
  };
}

function overStream(messages: WireCall["messages"]): ReplayBuffer {
  const source = (async function* (): AsyncGenerator<Uint8Array, undefined> {
    yield* messages;
  })();
  const kept = new Map<number, Promise<Next>>();
  let keptBytes = 0;
  let lastRead = -1;
  let isCommitted = false;

  async function pull(index: number): Promise<Next> {
    const { value } = await source.next();
    keptBytes += value?.length ?? 0;
    if (index > 0 && (keptBytes > MAX_KEPT_BYTES || index > MAX_KEPT_MESSAGES)) isCommitted = true;
    return value;
  }

  return {
    read(index) {
      const next = kept.get((lastRead = index)) ?? pull(index);
      // The last attempt may still be catching up, so each message goes only once it has had it.
      if (!isCommitted) kept.set(index, next);
      else kept.delete(index);
      return next;
    },
    canReplay: () => !isCommitted,
    commit() {
      isCommitted = true;
      for (const index of kept.keys()) if (index <= lastRead) kept.delete(index);
    },
    close: () => void source.return(undefined).catch(() => {}),
  };
}

export function createReplayBuffer(messages: WireCall["messages"]): ReplayBuffer {
  return Array.isArray(messages) ? overList(messages as Uint8Array[]) : overStream(messages);
}
