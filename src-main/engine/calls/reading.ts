import type { DescMessage } from "@bufbuild/protobuf";
import { createPrinter, type PrintOptions } from "../../core/codec/print/message.ts";
import type { LiveCall } from "./live-call.ts";
import type { LogEntry } from "./message-log.ts";
import type { ViewOptions } from "./state.ts";

export type Print = (entry: LogEntry, maxChars?: number) => string | Promise<string>;

export function typeOf({ target }: LiveCall, sent: boolean): DescMessage | undefined {
  return sent ? target.descriptor?.input : target.descriptor?.output;
}

export function printerFor(
  call: LiveCall,
  { emitDefaults, protoNames }: ViewOptions,
  more: PrintOptions = {},
): Print {
  const options = { emitDefaults, protoNames, unknownFields: true, ...more };
  const sent = createPrinter(typeOf(call, true), call.target.types, options);
  const received = createPrinter(typeOf(call, false), call.target.types, options);
  return (entry, maxChars) => (entry.sent ? sent : received).print(entry.message, maxChars);
}

/** The nearest of `indexes` whose message went the same way as the one at `index`. */
export function sameWay(
  { log }: LiveCall,
  index: number,
  indexes: Iterable<number>,
): number | undefined {
  const { sent } = log.get(index);
  for (const other of indexes) if (log.get(other).sent === sent) return other;
  return undefined;
}

/** Up to `count` indexes of the log, going from `index` in one direction. */
export function* nearby(
  { log }: LiveCall,
  index: number,
  step: 1 | -1,
  count: number,
): Iterable<number> {
  for (let at = index + step; count-- > 0 && at >= 0 && at < log.count; at += step) yield at;
}
