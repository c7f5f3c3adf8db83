// A run as one JSON document, written as it goes, with a result on each line.
import type { ErrorReport } from "../../core/errors.ts";
import { type RunResult, totalOf } from "../../core/workspace/run-result.ts";
import { print } from "../output.ts";
import type { RunView } from "./text.ts";

const START = '{"version":1,"results":[';

/** An error's detail is the window's business, and no part of this format. */
const plain = ({ code, message, fix, place }: ErrorReport): ErrorReport => ({
  code,
  message,
  fix,
  place,
});

function jsonOf({ error, warnings, milliseconds, ...rest }: RunResult): string {
  const rounded = Math.round(milliseconds * 1000) / 1000;
  const reports = { error: error && plain(error), warnings: warnings.map(plain) };
  return JSON.stringify({ ...rest, milliseconds: rounded, ...reports });
}

export function jsonView(): RunView {
  let hasBegun = false;
  return {
    async add(result) {
      const lead = hasBegun ? "," : `${START}\n`;
      hasBegun = true;
      await print(lead + jsonOf(result));
    },
    finish(tally, error) {
      const total = totalOf(tally);
      const { passed, failed, skipped } = tally;
      const summary = { total, passed, failed, errors: tally.error, skipped };
      const end = { summary, passed: !error && passed === total, error: error && plain(error) };
      return print(`${hasBegun ? "" : START}],${JSON.stringify(end).slice(1)}`);
    },
  };
}
