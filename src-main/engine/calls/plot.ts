import type { CelValue } from "@bufbuild/cel";
import { type Invocation, throttle } from "../operation.ts";
import { compileExpression, typesOf } from "./cel/expression.ts";
import { numberIn } from "./cel/number.ts";
import { qualify } from "./cel/qualify.ts";
import { wireNumber } from "./cel/wire-number.ts";
import { rethrowLimit } from "./filter.ts";
import { walker } from "./match-set.ts";
import type { OpenCall } from "./open-calls.ts";
import { follow } from "./scan.ts";
import { createSeries } from "./series.ts";
import type { PlotProgress } from "./state.ts";

const UPDATE_MS = 120;

/** Reads a column of each reply, or of the filter's matches, and goes on as more come. */
export async function runPlot(
  { call, filter }: OpenCall,
  { column, filtered }: { column: string; filtered: boolean },
  { signal, update }: Invocation<PlotProgress>,
): Promise<void> {
  const expression = compileExpression(call, column);
  const types = typesOf(call);
  const quickly = wireNumber(types[0], qualify(column, types));
  const source = filtered ? filter : undefined;
  const indexAt = walker(source?.matches);
  const end = (): number => source?.matches.size ?? call.log.count;
  const series = createSeries();
  let scanned = 0;
  const report = throttle(() => update({ ...series.points(), left: end() - scanned }), UPDATE_MS);

  function visit(position: number): void | Promise<void> {
    const index = indexAt(position);
    const entry = call.log.get(index);
    const add = (value: CelValue): void => {
      const number = numberIn(value);
      if (Number.isFinite(number)) series.add(index, number);
    };
    try {
      if (entry.sent && !expression.readsSent) return;
      const value =
        (entry.sent ? undefined : quickly?.(entry.message)) ?? expression.valueOf(entry, signal);
      return value instanceof Promise ? value.then(add, rethrowLimit) : add(value);
    } catch (error) {
      rethrowLimit(error);
    }
  }

  report.flush();
  await follow(source ?? call, end, visit, {
    signal,
    onPause(done) {
      scanned = done;
      report.request();
    },
  });
}
