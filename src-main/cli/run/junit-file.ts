// The JUnit report of `wirecall run`, which is written however the program ends.
import { closeSync, mkdirSync, openSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { ErrorReport } from "../../core/errors.ts";
import { fileError } from "../../core/files.ts";
import { junitCase, junitReport, suiteOf, type Totals } from "../../core/workspace/junit.ts";
import { addResult, emptyTally, type RunResult } from "../../core/workspace/run-result.ts";
import { createSpool } from "./spool.ts";

export interface JunitFile {
  add(result: RunResult): void;
  /** Writes the last word, with the error that ended the run, if one did. Throws if it cannot. */
  finish(error?: ErrorReport): void;
}

const UNFINISHED: ErrorReport = {
  code: "cancelled",
  message: "The run ended before it was finished.",
};

function gather(): Pick<JunitFile, "add"> & { write(file: string): void } {
  const spool = createSpool();
  const all: Totals = { tally: emptyTally(), milliseconds: 0 };
  const suites = new Map<string, Totals & { cases(): Iterable<string | Uint8Array> }>();
  return {
    add(result) {
      const name = suiteOf(result);
      const cases = (): Iterable<string | Uint8Array> => spool.read(name);
      const suite = suites.get(name) ?? { tally: emptyTally(), milliseconds: 0, cases };
      suites.set(name, suite);
      spool.add(name, junitCase(result));
      for (const totals of [all, suite]) {
        // Rows that were skipped together are one test case.
        addResult(totals.tally, { ...result, row: undefined });
        totals.milliseconds += result.milliseconds;
      }
    },
    write(file) {
      mkdirSync(dirname(file), { recursive: true });
      const descriptor = openSync(file, "w");
      try {
        for (const part of junitReport(all, suites)) writeFileSync(descriptor, part);
      } finally {
        closeSync(descriptor);
      }
    },
  };
}

function isSpecial(file: string): boolean {
  try {
    return file.startsWith("/dev/") || !statSync(file).isFile();
  } catch {
    return false;
  }
}

/** `path` names the test case that stands for an error of the whole run. */
export function startJunitFile(file: string, path: string): JunitFile {
  const report = gather();
  const told = new Set<string | undefined>();

  /** A run that did not reach its end must not leave a report with nothing but passes. */
  function write(results: typeof report, error?: ErrorReport): void {
    const blank = { path, name: path, milliseconds: 0, checks: [], warnings: [] };
    if (error && !told.has(error.code)) results.add({ ...blank, outcome: "error", error });
    results.write(file);
  }

  function writeUnfinished(results = report): void {
    try {
      write(results, UNFINISHED);
    } catch {
      // Nobody is left to tell, or `finish` will tell of it.
    }
  }

  // Even after a kill, no earlier run's report stands for this one. A pipe takes only one report.
  if (!isSpecial(file)) writeUnfinished(gather());
  const onExit = (): void => writeUnfinished();
  process.once("exit", onExit);
  return {
    add(result) {
      told.add(result.error?.code);
      report.add(result);
    },
    finish(error) {
      process.off("exit", onExit);
      try {
        write(report, error);
      } catch (cause) {
        throw fileError(cause, "write the report", file);
      }
    },
  };
}
