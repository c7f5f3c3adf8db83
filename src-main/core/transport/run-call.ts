// The one call path: deadline, cancelling, sending and back-pressure, for every protocol.
import { ConnectionFailure } from "../connection/trace.ts";
import { DEFAULT_MAX_MESSAGE_BYTES } from "../limits.ts";
import { plural } from "../text.ts";
import type { CallEvent, WireCall } from "./call.ts";
import { tooLarge } from "./envelope.ts";
import { createInbox, type Inbox } from "./inbox.ts";
import type { Exchange, Link } from "./link.ts";
import { STATUS } from "./status.ts";
import { messageLimit } from "./tuning.ts";

const MAX_TIMER_MS = 2 ** 31 - 1;
/** Some servers reset a call at its deadline, and their clock may be this far ahead of our timer. */
const DEADLINE_SLACK_MS = 10;

/** Its signal is made on first use, which a call on an open connection is spared. */
export type Waiting = Pick<AbortController, "signal">;

async function send(call: WireCall, link: Link, exchange: Exchange, inbox: Inbox): Promise<void> {
  const limit = Math.max(messageLimit(link.trace.route.settings), DEFAULT_MAX_MESSAGE_BYTES);
  for await (const message of call.messages) {
    if (inbox.closed) return;
    if (message.length > limit)
      throw tooLarge(`A request of ${plural(message.length, "byte")} is`, limit);
    const room = inbox.sent(message);
    await exchange.write(message);
    await room;
  }
  if (!inbox.closed) exchange.finish();
}

/**
 * `connect` gives the link, and is told when the call no longer waits for it. While the call lasts,
 * `running` holds a function that cancels it.
 */
export async function* runCall(
  call: WireCall,
  connect: (waiting: Waiting) => Promise<Link>,
  signal: AbortSignal,
  running: Set<() => void>,
): AsyncGenerator<CallEvent> {
  const over = new AbortController();
  const deadlineMs = call.deadline ? Math.min(call.deadline * 1000, MAX_TIMER_MS) : undefined;
  const due = performance.now() + (deadlineMs ?? Infinity);
  let exchange: Exchange | undefined;

  const inbox = createInbox(() => {
    clearTimeout(timer);
    signal.removeEventListener("abort", cancel);
    running.delete(cancel);
    if (exchange) exchange.cancel();
    else over.abort();
  });
  const cancel = (): void => inbox.end({ code: STATUS.CANCELLED, message: "Cancelled." }, []);
  const expire = (): void => {
    const message = `The deadline of ${call.deadline} s passed${exchange ? "" : " while connecting"}.`;
    inbox.end({ code: STATUS.DEADLINE_EXCEEDED, message }, []);
  };
  const fail = (error: unknown): void => {
    const isLate = due - performance.now() < DEADLINE_SLACK_MS;
    if (isLate && error instanceof ConnectionFailure) expire();
    else inbox.fail(error);
  };
  const timer = deadlineMs === undefined ? undefined : setTimeout(expire, deadlineMs);

  async function begin(): Promise<void> {
    const link = await connect(over);
    if (inbox.closed) return;
    const request = {
      path: `${link.trace.route.endpoint.prefix}/${call.method}`,
      kind: call.kind,
      metadata: call.metadata,
      timeoutMs: deadlineMs && Math.max(1, Math.ceil(due - performance.now())),
      gzip: call.compression === "gzip",
    };
    const { headers, message, end } = inbox;
    exchange = link.start(request, { headers, message, end, fail });
    await send(call, link, exchange, inbox);
  }

  signal.addEventListener("abort", cancel);
  running.add(cancel);
  if (signal.aborted) cancel();
  else begin().catch(fail);
  try {
    for (let events = await inbox.take(); events.length > 0; events = await inbox.take()) {
      exchange?.resume();
      yield* events;
    }
  } finally {
    cancel();
  }
}
