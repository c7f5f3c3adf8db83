import type { Client } from "../core/client/pool.ts";
import { findTarget, type CallTarget } from "../core/client/prepare.ts";
import { createPrinter } from "../core/codec/print/message.ts";
import { statusDetails } from "../core/codec/print/status.ts";
import { WirecallError } from "../core/errors.ts";
import type { MetadataEntry } from "../core/settings.ts";
import { sendsStream, type WireCall } from "../core/transport/call.ts";
import { STATUS, statusName } from "../core/transport/status.ts";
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

/** @internal */
export function createCall<Reply>(
  client: Client,
  method: string,
  input: Message,
  options: CallOptions,
): Call<Reply> {
  const { signal = new AbortController().signal, emitDefaults, protoNames } = options;
  const headers = Object.create(null) as Record<string, string[]>;
  const trailers = Object.create(null) as Record<string, string[]>;
  let isSent = false;

  async function* replies(): AsyncGenerator<Reply> {
    if (isSent) throw new WirecallError("usage", "A call can be read only once.");
    isSent = true;
    const target = await findTarget(client, { method }, { signal });
    const { kind, descriptor, types } = target;
    const printer = createPrinter(descriptor?.output, types, {
      indent: 0,
      emitDefaults,
      protoNames,
    });
    const messages = await messagesOf(target, input);
    for await (const event of client.call({ method: target.method, kind, messages }, signal)) {
      if (event.type === "headers") collect(headers, event.metadata);
      if (event.type === "received") {
        for (const message of event.messages)
          yield JSON.parse(await printer.print(message)) as Reply;
      }
      if (event.type !== "end") continue;
      collect(trailers, event.trailers);
      if (event.status.code === STATUS.OK) continue;
      const details = await statusDetails(event.trailers, types);
      const values = details.map(({ type, json }) => ({
        type,
        value: JSON.parse(json) as unknown,
      }));
      throw new StatusError(event.status.code, event.status.message, values);
    }
  }

  async function reply(): Promise<Reply> {
    const all: Reply[] = [];
    for await (const each of replies()) if (all.push(each) > 1) break;
    if (all.length === 1) return all[0] as Reply;
    throw new WirecallError("reply", `${method} did not answer with exactly one message.`, {
      fix: "Read a stream with for await.",
    });
  }

  return { headers, trailers, reply, [Symbol.asyncIterator]: replies };
}
