// Expressions over one message of a call: a filter, a pinned column, or the part that is shown.
import { type CelInput, type CelValue, isCelError, isCelList, isCelMap } from "@bufbuild/cel";
import type { DescMessage } from "@bufbuild/protobuf";
import {
  compile,
  type Expression,
  namesIn,
  parseExpression,
} from "../../../core/client/checks/expression.ts";
import { celMessage, jsonOf, textOf } from "../../../core/client/checks/values.ts";
import { WirecallError } from "../../../core/errors.ts";
import { formatBytes, MIB } from "../../../core/limits.ts";
import { sendsStream } from "../../../core/transport/call.ts";
import { type BytesValue, type Marked, markFor, printMarked } from "../bytes/marks.ts";
import type { LiveCall } from "../live-call.ts";
import type { LogEntry } from "../message-log.ts";
import { typeOf } from "../reading.ts";
import { hintFor, qualify } from "./qualify.ts";

/** Decoding a larger message for an expression would hold up every other call. */
const LARGEST_READ_BYTES = 16 * MIB;

export interface MessageExpression {
  readsSent: boolean;
  /** Why it cannot do what it seems meant to. */
  hint: string | undefined;
  /** Throws what keeps it from a value. It is a promise only when it takes long. */
  valueOf(entry: LogEntry, signal: AbortSignal): CelValue | Promise<CelValue>;
}

/** The types of the messages in a call's log, that of the replies first. */
export function typesOf({ target }: LiveCall): [DescMessage, ...DescMessage[]] {
  const { descriptor, kind } = target;
  if (!descriptor) throw new WirecallError("usage", "An expression needs a schema.");
  return sendsStream(kind) ? [descriptor.output, descriptor.input] : [descriptor.output];
}

/** The message that was read last, since each of a row's columns asks for it. */
const lastRead = new WeakMap<LiveCall, { entry: LogEntry; value: CelInput }>();

export function messageValue(call: LiveCall, entry: LogEntry): CelInput {
  const last = lastRead.get(call);
  if (last?.entry === entry) return last.value;
  const { sent, message } = entry;
  if (message.length > LARGEST_READ_BYTES) {
    const limit = formatBytes(LARGEST_READ_BYTES);
    throw new WirecallError("reply", `Expressions in this pane read messages of up to ${limit}.`);
  }
  const type = typeOf(call, sent) ?? typesOf(call)[0];
  const value = celMessage(type, message, { registry: call.target.types.registry });
  if (message.length < MIB) lastRead.set(call, { entry, value });
  return value;
}

function parseQualified(
  written: string,
  types: ReturnType<typeof typesOf>,
): Expression & { text: string } {
  const text = qualify(written, types);
  try {
    return { ...parseExpression(text), text };
  } catch (error) {
    // So that the fault's column is one in the user's own text.
    parseExpression(written);
    throw error;
  }
}

/** It reads `message` as checks read `response`, and also `sent` and the fields by bare name. */
export function compileExpression(call: LiveCall, written: string): MessageExpression {
  const types = typesOf(call);
  const { text, expr } = parseQualified(written, types);
  const run = compile(expr);
  const hints = types.map((type) => hintFor(text, type));
  const settle = (result: Awaited<ReturnType<typeof run>>): CelValue => {
    if (isCelError(result)) throw result;
    return result;
  };
  return {
    readsSent: namesIn(expr).includes("sent"),
    hint: hints.includes(undefined) && !/ Write /.test(hints[0] ?? "") ? undefined : hints[0],
    valueOf(entry, signal) {
      const result = run({ sent: entry.sent, message: messageValue(call, entry) }, { signal });
      return result instanceof Promise ? result.then(settle) : settle(result);
    },
  };
}

/**
 * A value as JSON, with marks for its bytes. Decoding leaves bytes where they lie in the message,
 * so their place there tells which field they are, and thereby how to read them.
 */
export async function markValue(
  call: LiveCall,
  entry: LogEntry,
  value: CelValue,
  indent: boolean,
): Promise<Marked> {
  const values: BytesValue[] = [];

  function write(item: CelValue, margin: string): string {
    if (item instanceof Uint8Array) return markFor(values, { field: "", bytes: item });
    if (!isCelList(item) && !isCelMap(item)) return jsonOf(item);
    const inner = indent ? `${margin}  ` : "";
    const keyOf = (key: CelValue): string => `${JSON.stringify(textOf(key))}:${indent ? " " : ""}`;
    const items = isCelList(item)
      ? [...item].map((one) => inner + write(one, inner))
      : [...item].map(([key, one]) => inner + keyOf(key) + write(one, inner));
    const body = items.length > 0 ? items.join(",") + margin : "";
    return isCelList(item) ? `[${body}]` : `{${body}}`;
  }

  const text = write(value, indent ? "\n" : "");
  if (values.length === 0) return { text, values };
  const whole = await printMarked(
    typeOf(call, entry.sent),
    call.target.types,
    { indent: 0 },
    entry.message,
  );
  const fields = new Map(whole.values.map(({ field, bytes }) => [bytes.byteOffset, field]));
  for (const one of values)
    if (one.bytes.buffer === entry.message.buffer)
      one.field = fields.get(one.bytes.byteOffset) ?? "";
  return { text, values };
}

/** A value as a capture holds it. */
export async function capturedText(
  call: LiveCall,
  text: string,
  entry: LogEntry,
  signal: AbortSignal,
): Promise<string> {
  return textOf(await compileExpression(call, text).valueOf(entry, signal));
}
