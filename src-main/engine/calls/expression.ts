import { isCelError } from "@bufbuild/cel";
import { WirecallError } from "../../core/errors.ts";
import { compile, namesIn, parseExpression } from "../../core/client/checks/expression.ts";
import { celMessage } from "../../core/client/checks/values.ts";
import type { LiveCall } from "./live-call.ts";
import type { LogEntry } from "./message-log.ts";
import { typeOf } from "./reading.ts";

/** A CEL expression over `message` and `sent`, which reads messages as checks do. */
export function compileExpression(call: LiveCall, query: string): (entry: LogEntry) => boolean {
  if (!call.target.descriptor) {
    throw new WirecallError("usage", "An expression needs a schema.", { fix: "Filter by text." });
  }
  const { expr } = parseExpression(query);
  const run = compile(expr);
  const { registry } = call.target.types;
  const readsSent = namesIn(expr).includes("sent");

  return ({ sent, message }) => {
    const type = typeOf(call, sent);
    const result = type && run({ sent, message: celMessage(type, message, { registry }) });
    if (typeof result === "boolean") return result;
    // An expression about replies names fields that requests lack, which is no fault.
    if (sent && !readsSent) return false;
    throw isCelError(result) ? result : new Error("The expression is neither true nor false.");
  };
}
