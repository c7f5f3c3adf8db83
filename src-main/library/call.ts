import { setMaxListeners } from "node:events";
import { type CallObserver, invoke } from "../core/client/invoke.ts";
import type { Client } from "../core/client/pool.ts";
import { findTarget, type CallTarget } from "../core/client/prepare.ts";
import { type CallResult, statusOrThrow } from "../core/client/result.ts";
import { createPrinter, type Printer } from "../core/codec/print/message.ts";
import { WirecallError } from "../core/errors.ts";
import type { MetadataEntry } from "../core/settings.ts";
import { receivesStream, sendsStream, type WireCall } from "../core/transport/call.ts";
import { statusName } from "../core/transport/status.ts";
import { createHandoff } from "./handoff.ts";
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

/** What JSON.stringify would refuse, or turn into something else without a word. */
function toProtoJson(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  if (original instanceof Uint8Array) return Buffer.from(original).toString("base64");
  if (value instanceof Map) return Object.fromEntries(value);
  if (value instanceof Set) return [...value];
  const needsText =
    typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value));
  return needsText ? String(value) : value;
}

function encode(target: CallTarget, message: Message): Promise<Uint8Array[]> {
  return target.encode(
    typeof message === "string" ? message : JSON.stringify(message, toProtoJson),
  );
}

async function* encodeEach(
  target: CallTarget,
  messages: AsyncIterable<Message>,
): AsyncIterable<Uint8Array> {
  for await (const message of messages) yield* await encode(target, message);
}

async function messagesOf(target: CallTarget, input: Message): Promise<WireCall["messages"]> {
  const isSeries =
    typeof input === "object" &&
    input !== null &&
    (Symbol.asyncIterator in input || Symbol.iterator in input);
  if (isSeries && sendsStream(target.kind))
    return encodeEach(target, input as AsyncIterable<Message>);
  if (!isSeries || Array.isArray(input)) return encode(target, input);
  throw new WirecallError("usage", `${target.method} takes one message, not a stream.`);
}

function collect(into: Record<string, string[]>, entries: MetadataEntry[]): void {
  for (const { name, value } of entries) (into[name] ??= []).push(value);
}

const NEVER = new AbortController().signal;
setMaxListeners(0, NEVER);

/** By the options that they print with. */
const printers = new WeakMap<CallTarget, Printer[]>();

function printerFor(target: CallTarget, { emitDefaults, protoNames }: CallOptions): Printer {
  const known = printers.get(target) ?? [];
  printers.set(target, known);
  const how = { indent: 0, emitDefaults, protoNames } as const;
  const slot = (emitDefaults ? 1 : 0) + (protoNames ? 2 : 0);
  return (known[slot] ??= createPrinter(target.descriptor?.output, target.types, how));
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
    const messages = await messagesOf(target, input);
    const onHeaders = (metadata: MetadataEntry[]): void => collect(headers, metadata);
    const result = await invoke(client, target, { messages, signal, onHeaders, onReplies });
    collect(trailers, result.trailers);
    return result;
  }

  async function* replies(): AsyncGenerator<Reply> {
    const target = await begin();
    const printer = printerFor(target, options);
    const batches = createHandoff<Uint8Array[]>();
    const result = send(target, batches.give);
    for await (const batch of batches.during(result)) {
      for (const message of batch) yield JSON.parse(await printer.print(message)) as Reply;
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
    return JSON.parse(await printerFor(target, options).print(message)) as Reply;
  }

  return { headers, trailers, reply, [Symbol.asyncIterator]: replies };
}
