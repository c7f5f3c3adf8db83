import { setMaxListeners } from "node:events";
import { type CallObserver, invoke } from "../core/client/invoke.ts";
import type { Client } from "../core/client/pool.ts";
import { findTarget, type CallTarget } from "../core/client/prepare.ts";
import { type CallResult, statusOrThrow } from "../core/client/result.ts";
import { createPrinter, type Printer } from "../core/codec/print/message.ts";
import { warnOfOddities } from "../core/codec/print/oddities.ts";
import { type ErrorReport, sentencesOf, WirecallError } from "../core/errors.ts";
import type { MetadataEntry } from "../core/settings.ts";
import { receivesStream, sendsStream, type WireCall } from "../core/transport/call.ts";
import { statusName } from "../core/transport/status.ts";
import { createHandoff } from "./handoff.ts";
import { messageText } from "./message-text.ts";
import type { Metadata } from "./options.ts";

/** A message as ProtoJSON: an object, or its text. A bigint and a Uint8Array work in an object. */
export type Message = object | string;

export interface CallOptions {
  /** Replaces the connection's entries of the same name. */
  metadata?: Metadata;
  /** In seconds. */
  deadline?: number;
  signal?: AbortSignal;
  /** Gives fields that have their default value too. */
  emitDefaults?: boolean;
  /** Gives field names as in the .proto file. */
  protoNames?: boolean;
}

/** It is sent once, when it is first read. Leaving the loop cancels it. */
export interface Call<Reply = Record<string, unknown>> extends AsyncIterable<Reply> {
  /** Reads the call to its end, and gives its one reply. */
  reply(): Promise<Reply>;
  /** Empty until they arrive. */
  readonly headers: Record<string, string[]>;
  readonly trailers: Record<string, string[]>;
}

/** A call ended with a status other than OK. */
export class StatusError extends Error {
  override readonly name: string = "StatusError";
  readonly code: number;
  /** The code's name, such as `NOT_FOUND`. */
  readonly status: string;
  /** The `google.rpc` details, each with its type's full name. */
  readonly details: { type: string; value: unknown }[];

  constructor(code: number, message: string, details: StatusError["details"] = []) {
    super(message || statusName(code));
    this.code = code;
    this.status = statusName(code);
    this.details = details;
  }
}

type Warn = ((text: string) => void) | undefined;

function encode(target: CallTarget, message: Message, warn: Warn): Promise<Uint8Array[]> {
  const onWarning = warn && ((warning: ErrorReport): void => warn(sentencesOf(warning)));
  if (typeof message === "string") return target.encode(message, { onWarning });
  const { text, quotedNumbers } = messageText(message);
  return target.encode(text, { onWarning, quotedNumbers });
}

async function* encodeEach(
  target: CallTarget,
  messages: AsyncIterable<Message>,
  warn: Warn,
): AsyncIterable<Uint8Array> {
  for await (const message of messages) yield* await encode(target, message, warn);
}

async function messagesOf(
  target: CallTarget,
  input: Message,
  warn: Warn,
): Promise<WireCall["messages"]> {
  const isSeries =
    typeof input === "object" &&
    input !== null &&
    (Symbol.asyncIterator in input || Symbol.iterator in input);
  if (isSeries && sendsStream(target.kind))
    return encodeEach(target, input as AsyncIterable<Message>, warn);
  if (!isSeries || Array.isArray(input)) return encode(target, input, warn);
  throw new WirecallError("usage", `${target.method} takes one message, not a stream.`);
}

function collect(into: Record<string, string[]>, entries: MetadataEntry[]): void {
  for (const { name, value } of entries) (into[name] ??= []).push(value);
}

const NEVER = new AbortController().signal;
setMaxListeners(0, NEVER);

type Print = (message: Uint8Array) => string | Promise<string>;

/** By the options that they print with. */
const printers = new WeakMap<CallTarget, Printer[]>();

/** Each call warns of its own replies. */
function printerFor(target: CallTarget, options: CallOptions, warn: Warn): Print {
  const { emitDefaults, protoNames } = options;
  const known = printers.get(target) ?? [];
  printers.set(target, known);
  const how = { indent: 0, emitDefaults, protoNames } as const;
  const slot = (emitDefaults ? 1 : 0) + (protoNames ? 2 : 0);
  const printer = (known[slot] ??= createPrinter(target.descriptor?.output, target.types, how));
  const onOddity = warn && warnOfOddities((text) => warn(text));
  return (message) => printer.print(message, Infinity, onOddity);
}

function demandPassed(result: CallResult): void {
  const { status, details } = statusOrThrow(result);
  if (result.passed) return;
  const values = details.map(({ type, json }) => ({ type, value: JSON.parse(json) as unknown }));
  throw new StatusError(status.code, status.message, values);
}

/** @internal */
export function createCall<Reply>(
  client: Client,
  method: string,
  input: Message,
  options: CallOptions,
  warn: Warn,
): Call<Reply> {
  const { signal = NEVER } = options;
  const headers = Object.create(null) as Record<string, string[]>;
  const trailers = Object.create(null) as Record<string, string[]>;
  let isSent = false;

  function begin(): Promise<CallTarget> {
    if (isSent) throw new WirecallError("usage", "A call can be read only once.");
    isSent = true;
    return findTarget(client, { method }, options.signal && { signal });
  }

  async function send(
    target: CallTarget,
    onReplies: CallObserver["onReplies"],
  ): Promise<CallResult> {
    const messages = await messagesOf(target, input, warn);
    const onHeaders = (metadata: MetadataEntry[]): void => collect(headers, metadata);
    const result = await invoke(client, target, { messages, signal, onHeaders, onReplies });
    collect(trailers, result.trailers);
    return result;
  }

  async function* replies(): AsyncGenerator<Reply> {
    const target = await begin();
    const print = printerFor(target, options, warn);
    const batches = createHandoff<Uint8Array[]>();
    const result = send(target, batches.give);
    for await (const batch of batches.during(result)) {
      for (const message of batch) yield JSON.parse(await print(message)) as Reply;
    }
    demandPassed(await result);
  }

  function notExactlyOne(): WirecallError {
    return new WirecallError("reply", `${method} did not answer with exactly one message.`, {
      fix: "Read a stream with for await.",
    });
  }

  function refuseSecond(messages: Uint8Array[], index: number): void {
    if (index + messages.length > 1) throw notExactlyOne();
  }

  async function reply(): Promise<Reply> {
    const target = await begin();
    const result = await send(target, receivesStream(target.kind) ? refuseSecond : undefined);
    demandPassed(result);
    const [message] = result.replies;
    if (message === undefined) throw notExactlyOne();
    return JSON.parse(await printerFor(target, options, warn)(message)) as Reply;
  }

  return { headers, trailers, reply, [Symbol.asyncIterator]: replies };
}
