import { messageOf, WirecallError } from "../../core/errors.ts";
import { throttle, type Invocation } from "../operation.ts";
import { createReader } from "./bytes/annotate.ts";
import type { BytesValue } from "./bytes/marks.ts";
import type { LiveCall } from "./live-call.ts";
import { createMatchSet, type MatchSet } from "./match-set.ts";
import type { LogEntry } from "./message-log.ts";
import { literalPattern } from "./paged-text.ts";
import { printerFor } from "./reading.ts";
import { follow, type Growing } from "./scan.ts";
import type { FilterProgress, ViewOptions } from "./state.ts";

const PROGRESS_MS = 50;

export type Test = (entry: LogEntry) => boolean | Promise<boolean>;

export interface Filter extends Pick<FilterProgress, "language" | "hint"> {
  test: Test;
}

/** A filter at work, and what it has found so far. */
export interface RunningFilter extends Growing {
  matches: MatchSet;
  /** Settles when the caller leaves, or the filter spends its budget. */
  ended: Promise<void>;
}

/** An expression uses `message` as a value. That word alone is plain text. */
const NAMES_MESSAGE = /(^|[\s(![])message\s*(\.\s*\w|\[)/;
/** Or it opens with a condition on a name, which may be a field's. */
const CONDITION =
  /^[\s(!]*(?:(?:has|size|string|int|double)\(\s*([A-Za-z_]\w*)|([A-Za-z_]\w*)(?:\.\w+|\[[^\]]*\])*(?:\s*(?:[=!<>]=|[=<>]|&&|\|\|)|\s+(?:in|[-+*/%])\s|\.\w+\()|(?:"[^"]*"|\d+)\s+in\s+([A-Za-z_]\w*))/;

/** An expression that has spent its budget on one message would spend it on the next as well. */
export function rethrowLimit(error: unknown): void {
  if (error instanceof WirecallError && error.code === "limit") throw error;
}

function textFilter(call: LiveCall, query: string, view: ViewOptions): Filter {
  // The detail pane prints `"name": 1` and the list `"name":1`. Either finds both.
  const pattern = literalPattern(query.replaceAll('": ', '":').replaceAll(', "', ',"'));
  const exact = literalPattern(query);
  const holds = (text: string): boolean =>
    pattern.test(text) || (pattern.source !== exact.source && exact.test(text));
  const reader = createReader(call.target.types, view);
  let values: BytesValue[] = [];
  const print = printerFor(call, view, {
    indent: 0,
    bytes: (field, bytes) => void values.push({ field, bytes }),
  });
  const matches = (text: string): boolean =>
    holds(text) || values.some((value) => holds(reader.read(value, false).text ?? ""));
  return {
    language: "text",
    test(entry) {
      if (values.length > 0) values = [];
      const text = print(entry);
      return typeof text === "string" ? matches(text) : text.then(matches);
    },
  };
}

async function expressionFilter(
  call: LiveCall,
  query: string,
  signal: AbortSignal,
): Promise<Filter> {
  const { compileExpression } = await import("./cel/expression.ts");
  const expression = compileExpression(call, query);
  function verdict(value: unknown): boolean {
    if (typeof value === "boolean") return value;
    throw new Error("The expression is neither true nor false.");
  }
  return {
    language: "cel",
    hint: expression.hint,
    test(entry) {
      function excuse(error: unknown): boolean {
        rethrowLimit(error);
        // An expression about replies names fields that requests lack, which is no fault.
        if (entry.sent && !expression.readsSent) return false;
        throw error;
      }
      try {
        const value = expression.valueOf(entry, signal);
        return value instanceof Promise ? value.then(verdict).catch(excuse) : verdict(value);
      } catch (error) {
        return excuse(error);
      }
    },
  };
}

export async function compileFilter(
  call: LiveCall,
  query: string,
  view: ViewOptions,
  signal: AbortSignal,
): Promise<Filter> {
  const { descriptor } = call.target;
  if (NAMES_MESSAGE.test(query)) {
    if (descriptor) return expressionFilter(call, query, signal);
    throw new WirecallError("usage", "An expression needs a schema.", { fix: "Filter by text." });
  }
  const name = CONDITION.exec(query)?.slice(1).find(Boolean);
  // Base64 ends in = or ==, and `key=value` is common in text.
  if (!name || !descriptor || /^[\w.]+(==?|=[^=\s"]\S*)$/.test(query))
    return textFilter(call, query, view);
  const { adviceOn } = await import("./cel/qualify.ts");
  const { input, output } = descriptor;
  const names = [...input.fields, ...output.fields].flatMap((field) => [
    field.name,
    field.jsonName,
  ]);
  if ([...names, "sent", "response"].includes(name)) return expressionFilter(call, query, signal);
  const hint = `Searched as text, since ${output.name} has no field ${name}. ${adviceOn(name, output) ?? ""}`;
  return { ...textFilter(call, query, view), hint: hint.trim() };
}

/** Applies a filter to the whole log, then to each message that comes, until the caller leaves. */
export function startFilter(
  call: LiveCall,
  { language, hint, test }: Filter,
  { signal, update }: Invocation<FilterProgress>,
): RunningFilter {
  const matches = createMatchSet();
  const listeners = new Set<() => void>();
  const progress: FilterProgress = { language, hint, scanned: 0, matches: 0, failures: 0 };
  const report = throttle(() => update({ ...progress, matches: matches.size }), PROGRESS_MS);

  function fail(error: unknown): void {
    if (language === "cel") rethrowLimit(error);
    progress.failures++;
    progress.firstFailure ??= messageOf(error);
  }

  function visit(index: number): void | Promise<void> {
    const keep = (matched: boolean): void => (matched ? matches.add(index) : undefined);
    try {
      const matched = test(call.log.get(index));
      return typeof matched === "boolean" ? keep(matched) : matched.then(keep, fail);
    } catch (error) {
      fail(error);
    }
  }

  function onPause(done: number): void {
    progress.scanned = done;
    report.request();
    for (const listener of listeners) listener();
  }

  report.flush();
  return {
    matches,
    ended: follow(call, () => call.log.count, visit, { signal, onPause }),
    watch(listener, until) {
      listeners.add(listener);
      until.addEventListener("abort", () => listeners.delete(listener));
    },
  };
}
