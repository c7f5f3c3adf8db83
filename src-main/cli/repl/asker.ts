// The single questions from which a message is put together.
import { toReport, WirecallError } from "../../core/errors.ts";
import type { Types } from "../../core/schema/schema.ts";
import { note } from "../output.ts";
import { safeLine } from "../safe-text.ts";
import type { BytesMode } from "./bytes.ts";
import type { Console } from "./console.ts";
import { choicesOf, labelOf, parseValue, type ValueType } from "./values.ts";

const MOST_SHOWN_CHOICES = 20;

export interface Asker {
  console: Console;
  types: Types;
  bytes: BytesMode;
  digManually: boolean;
  /** Withdraws every question, once the call is over. */
  signal?: AbortSignal;
}

/** A value, and the key that stopped the asking early, if one did. */
export interface Entered<T = string> {
  value?: T;
  key?: "skip" | "end";
}

/** Asks until a line is understood. A script gets no second try, as its next line is another's. */
export async function askUntilValid<T>(
  asker: Asker,
  prompt: string,
  choices: string[],
  parse: (line: string) => T | undefined | Promise<T | undefined>,
): Promise<Entered<T>> {
  const { console, signal } = asker;
  for (;;) {
    const question = { prompt: safeLine(`${prompt} => `), signal, history: choices };
    const answer = await console.ask({ ...question, complete: () => choices });
    if (typeof answer === "string") return { key: answer };
    try {
      return { value: await parse(answer.line) };
    } catch (error) {
      if (!(error instanceof WirecallError)) throw error;
      const { code, message, fix } = toReport(error);
      if (!console.attended) throw new WirecallError(code, `${prompt}: ${message}`, { fix });
      note(fix ? `${message} ${fix}` : message, "red");
    }
  }
}

/** An empty line gives no value. */
export function askValue(
  asker: Asker,
  label: string,
  type: ValueType,
  required = false,
): Promise<Entered> {
  const choices = choicesOf(type);
  if (asker.console.attended && typeof type !== "number" && choices.length > 0) {
    const more = choices.length > MOST_SHOWN_CHOICES ? ", … (Tab lists all)" : "";
    note(safeLine(`One of ${choices.slice(0, MOST_SHOWN_CHOICES).join(", ")}${more}`), "dim");
  }
  return askUntilValid(asker, `${label} (${labelOf(type)})`, choices, (line) => {
    if (line !== "") return parseValue(type, line, asker);
    if (required) throw new WirecallError("body", "A value is required.");
    return undefined;
  });
}

export function askYesOrNo(asker: Asker, question: string): Promise<Entered<boolean>> {
  return askUntilValid(asker, `${question} [y/N]`, ["yes", "no"], (line) => {
    if (/^\s*(y|yes)\s*$/i.test(line)) return true;
    if (/^\s*(n|no|)\s*$/i.test(line)) return false;
    throw new WirecallError("body", "Answer yes or no.");
  });
}
