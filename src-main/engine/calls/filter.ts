import { messageOf } from "../../core/errors.ts";
import { throttle, type Invocation } from "../operation.ts";
import type { LiveCall } from "./live-call.ts";
import type { MatchSet } from "./match-set.ts";
import type { LogEntry } from "./message-log.ts";
import { literalPattern } from "./paged-text.ts";
import { printerFor } from "./reading.ts";
import { scan } from "./scan.ts";
import type { FilterProgress, ViewOptions } from "./state.ts";

const PROGRESS_MS = 50;

export type Test = (entry: LogEntry) => boolean | Promise<boolean>;

export interface Filter {
  language: FilterProgress["language"];
  test: Test;
}

/** An expression uses `message` as a value. Anything else, that word alone too, is plain text. */
const EXPRESSION = /(^|[\s(![])message\s*(\.\s*\w|\[)/;

export async function compileFilter(
  call: LiveCall,
  query: string,
  view: ViewOptions,
): Promise<Filter> {
  if (EXPRESSION.test(query)) {
    const { compileExpression } = await import("./expression.ts");
    return { language: "cel", test: compileExpression(call, query) };
  }
  // The detail pane prints `"name": 1` and the list `"name":1`. Either finds both.
  const pattern = literalPattern(query.replaceAll('": ', '":').replaceAll(', "', ',"'));
  const exact = literalPattern(query);
  const matches = (text: string): boolean =>
    pattern.test(text) || (pattern.source !== exact.source && exact.test(text));
  const print = printerFor(call, view, 0);
  return {
    language: "text",
    test(entry) {
      const text = print(entry);
      return typeof text === "string" ? matches(text) : text.then(matches);
    },
  };
}

/** Applies a filter to the whole log, then to each message that comes, until the caller leaves. */
export async function runFilter(
  call: LiveCall,
  { language, test }: Filter,
  matches: MatchSet,
  { signal, update }: Invocation<FilterProgress>,
): Promise<void> {
  const progress: FilterProgress = { language, scanned: 0, matches: 0, failures: 0 };
  const report = throttle(() => update({ ...progress, matches: matches.size }), PROGRESS_MS);

  function fail(error: unknown): void {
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
  }

  let wake = (): void => {};
  call.watch(() => wake(), signal);
  signal.addEventListener("abort", () => wake());
  report.flush();
  while (!signal.aborted) {
    await scan(progress.scanned, () => call.log.count, visit, { signal, onPause });
    if (!signal.aborted && progress.scanned >= call.log.count) {
      await new Promise<void>((resolve) => (wake = resolve));
    }
  }
}
