// A run for a person to read.
import { plural } from "../../core/text.ts";
import {
  describeDifferences,
  describeExchange,
  describeFailure,
} from "../../core/workspace/run-result.ts";
import {
  describeServer,
  type RunResult,
  summarize,
  type Tally,
  withRow,
} from "../../core/workspace/run-result.ts";
import { type Colour, paint } from "../colour.ts";
import type { ErrorReport } from "../../core/errors.ts";
import { print, write } from "../output.ts";
import { safeLine } from "../safe-text.ts";

/** Writes a run to standard output, as it goes. */
export interface RunView {
  add(result: RunResult): Promise<void>;
  /** `error` ended the run early. It is told on standard error in any case. */
  finish(tally: Tally, error?: ErrorReport): Promise<void>;
}

const LABELS: Record<RunResult["outcome"], [string, Colour]> = {
  passed: ["PASS ", "green"],
  failed: ["FAIL ", "red"],
  error: ["ERROR", "red"],
  skipped: ["SKIP ", "dim"],
};
/** An address may come from a column, and so differ for each row. */
const MOST_SERVERS = 100;

function snapshotLines({ checks }: RunResult): string[] {
  const snapshot = checks.find((check) => check.snapshot)?.snapshot;
  if (!snapshot || snapshot.state === "same") return [];
  if (snapshot.state !== "written")
    return checks.every((check) => check.passed || check.snapshot)
      ? ["If this reply is right, save it with --update-snapshots."]
      : ["A reply that fails another check is not saved as a snapshot."];
  const changes = describeDifferences(snapshot, "had").map((line) => `  ${line}`);
  return [`wrote ${snapshot.file}`, ...changes];
}

function linesBelow(result: RunResult): string[] {
  const { outcome, row, server, name, exchange } = result;
  const lines = [...describeFailure(result), ...snapshotLines(result)];
  if (outcome === "passed" || outcome === "skipped") return lines;
  if (server) lines.push(safeLine(`${name}, at ${describeServer(result)}`));
  if (row) lines.push(safeLine(`Row ${row.number} is at ${row.file}:${row.line}`));
  return exchange ? [...lines, ...describeExchange(exchange)] : lines;
}

export function textView(): RunView {
  const servers = new Map<string, number>();
  return {
    async add(result) {
      const [label, colour] = LABELS[result.outcome];
      const facts = result.status
        ? `  ${result.status}, ${Math.round(result.milliseconds)} ms`
        : "";
      const reason = result.neededBy ? `  (needed by ${safeLine(result.neededBy)})` : "";
      const title = safeLine(withRow(result.path, result));
      await write(
        `${paint("stdout", colour, label)} ${title}${paint("stdout", "dim", facts + reason)}\n`,
      );
      for (const line of linesBelow(result)) await print(line.replace(/^/gm, "      "));
      const server = describeServer(result);
      const key = servers.has(server) || servers.size < MOST_SERVERS ? server : "(others)";
      if (server) servers.set(key, (servers.get(key) ?? 0) + 1);
    },
    async finish(tally, error) {
      if (error && error.code !== "cancelled") return;
      const lines = [...servers].map(([server, count]) =>
        safeLine(`Server ${server}: ${plural(count, "request")}`),
      );
      if (lines.length > 0) await print(`\n${lines.join("\n")}`);
      await print(`\n${summarize(tally)}`);
    },
  };
}
