// The JUnit report of `wirecall run`, which is written however the program ends.
import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileError } from "../core/files.ts";
import { junitReport } from "../core/workspace/junit.ts";
import type { RunResult } from "../core/workspace/run-result.ts";

export interface RunReport {
  /** Writes the last word. Throws if it cannot. */
  finish(results: RunResult[]): void;
}

/** `unfinished` gives the results so far, with an error for what is left. */
export function startReport(file: string, unfinished: () => RunResult[]): RunReport {
  function write(results: RunResult[]): void {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, junitReport(results));
  }

  function writeUnfinished(): void {
    try {
      write(unfinished());
    } catch {
      // Nobody is left to tell, or `finish` will tell of it.
    }
  }

  // Even after a kill, no earlier run's report stands for this one. A pipe takes only one report.
  if (!isSpecial(file)) writeUnfinished();
  process.once("exit", writeUnfinished);
  return {
    finish(results) {
      process.off("exit", writeUnfinished);
      try {
        write(results);
      } catch (cause) {
        throw fileError(cause, "write the report", file);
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
