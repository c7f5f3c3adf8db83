import { randomUUID } from "node:crypto";
import type { Client } from "../../core/client/pool.ts";
import type { PreparedCall } from "../../core/client/prepare.ts";
import { statusDetails } from "../../core/codec/print/status.ts";
import { firstFault, type Fault } from "../../core/codec/wire/cursor.ts";
import { toReport, WirecallError } from "../../core/errors.ts";
import { createQueue } from "../../core/queue.ts";
import type { RequestSpec } from "../../core/settings.ts";
import { sendsStream, type CallEvent } from "../../core/transport/call.ts";
import { callUntil } from "../../core/workspace/checks/until.ts";
import type { MessageLog } from "./message-log.ts";
import type { CallState, Outcome } from "./state.ts";

const RATE_SECONDS = 60;

/** A running or ended call, with its messages. */
export interface LiveCall {
  readonly target: PreparedCall;
  readonly log: MessageLog;
  readonly ended: Promise<Outcome>;
  state(): CallState;
  /** Until the signal fires, says when the state or the log has changed. */
  watch(listener: () => void, signal: AbortSignal): void;
  send(messages: Uint8Array[]): void;
  finish(): void;
  cancel(): void;
}

function malformed({ offset, reason }: Fault, number: number): WirecallError {
  const message = `Message ${number.toLocaleString("en-US")} is not valid protobuf: at byte ${offset}, ${reason}.`;
  return new WirecallError("reply", message, {
    fix: "Its bytes are in the Wire tab. The server, or something on the way, may be at fault.",
  });
}

/** Starts a call and records its events in a log. */
export function startLiveCall(
  client: Client,
  target: PreparedCall,
  log: MessageLog,
  until: RequestSpec["until"],
): LiveCall {
  const { method, kind } = target;
  const began = performance.now();
  const now = (): number => performance.now() - began;
  const state: CallState = {
    ...{ id: randomUUID(), method, kind, sending: sendsStream(kind) },
    ...{ count: 0, sentCount: 0, bytes: 0, rates: [], elapsedMs: 0 },
  };
  const controller = new AbortController();
  const outgoing = createQueue<Uint8Array>();
  const listeners = new Set<() => void>();
  const changed = (): void => listeners.forEach((listener) => listener());

  function record(message: Uint8Array, sent: boolean, ms: number): void {
    log.append(message, sent, ms);
    state.bytes += message.length;
  }

  function receive(messages: Uint8Array[]): void {
    const ms = now();
    state.firstMessageMs ??= ms;
    for (const message of messages) {
      record(message, false, ms);
      const fault = firstFault(message);
      if (fault) throw malformed(fault, log.count);
    }
  }

  async function follow(events: AsyncIterable<CallEvent>): Promise<Outcome> {
    for await (const event of events) {
      if (event.type === "received") {
        receive(event.messages);
      } else if (event.type === "headers") {
        Object.assign(state, { headers: event.metadata, headersMs: now() });
      } else if (event.type === "sent" && sendsStream(kind)) {
        record(event.message, true, now());
        state.sentCount++;
      } else if (event.type === "end") {
        Object.assign(state, { trailers: event.trailers, elapsedMs: now() });
        const { status } = event;
        return {
          type: "status",
          status,
          details: await statusDetails(event.trailers, target.types),
        };
      }
      if (log.full) throw log.full;
      changed();
    }
    throw new WirecallError("internal", "The call ended with no status.");
  }

  async function run(): Promise<Outcome> {
    let counted = 0;
    const ticker = setInterval(() => {
      state.rates = [...state.rates.slice(1 - RATE_SECONDS), log.count - counted];
      counted = log.count;
      changed();
    }, 1000);
    const start = (signal: AbortSignal): AsyncIterable<CallEvent> =>
      client.call({ method, kind, messages: outgoing }, signal);
    const events = callUntil(until, start, controller.signal);
    const outcome = await follow(events).catch((error: unknown): Outcome => {
      state.elapsedMs = now();
      return { type: "failed", error: toReport(error) };
    });
    clearInterval(ticker);
    outgoing.end();
    Object.assign(state, { outcome, sending: false });
    changed();
    return outcome;
  }

  for (const message of target.messages) outgoing.push(message);
  if (!state.sending) outgoing.end();

  return {
    target,
    log,
    ended: run(),
    state: () => ({
      ...state,
      count: log.count,
      elapsedMs: state.outcome ? state.elapsedMs : now(),
    }),
    watch(listener, signal) {
      listeners.add(listener);
      signal.addEventListener("abort", () => listeners.delete(listener));
    },
    send(messages) {
      if (!state.sending) {
        throw new WirecallError("usage", "The call takes no more messages, so nothing was sent.");
      }
      for (const message of messages) outgoing.push(message);
    },
    finish() {
      state.sending = false;
      outgoing.end();
      changed();
    },
    cancel: () => controller.abort(),
  };
}
