import { messageOf, WirecallError } from "../../core/errors.ts";
import type { Marked } from "./bytes/marks.ts";
import type { LiveCall } from "./live-call.ts";
import type { LogEntry } from "./message-log.ts";

/** Rejects with the reason why a message has no such part. */
export type ReadPart = (entry: LogEntry, indent: boolean) => Promise<Marked>;

/** The expressions that spent their budget on a call's message. They are not tried on each row. */
const tooCostly = new WeakMap<LiveCall, Map<string, WirecallError>>();

/** Reads the value of an expression from each message. None for no expression, which loads no CEL. */
export async function partReader(
  call: LiveCall,
  text: string | undefined,
  signal: AbortSignal,
): Promise<ReadPart | undefined> {
  if (!text?.trim()) return undefined;
  const { compileExpression, markValue } = await import("./cel/expression.ts");
  const spent = tooCostly.get(call) ?? new Map<string, WirecallError>();
  tooCostly.set(call, spent);
  let expression: ReturnType<typeof compileExpression> | undefined;

  return async (entry, indent) => {
    const known = spent.get(text);
    if (known) throw known;
    try {
      expression ??= compileExpression(call, text);
      return await markValue(call, entry, await expression.valueOf(entry, signal), indent);
    } catch (error) {
      if (!(error instanceof WirecallError))
        throw new WirecallError(
          "reply",
          expression?.hint ?? `It has no value here: ${messageOf(error)}.`,
        );
      if (error.code === "limit") spent.set(text, error);
      throw error;
    }
  };
}
