import { relative, resolve, sep } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { type ErrorReport, toReport, WirecallError } from "../../core/errors.ts";
import { realPath } from "../../core/workspace/files/find.ts";
import {
  describeFailure,
  describeReport,
  describeServer,
  describeServers,
  type RunResult,
  summarize,
} from "../../core/workspace/run-result.ts";
import { isVariableName } from "../../core/workspace/variables/template.ts";
import { type Colour, paint } from "../colour.ts";
import { EXIT } from "../failure.ts";
import { addExamples } from "../help.ts";
import { terminalInteraction } from "../interaction.ts";
import { interruptSignal } from "../interrupt.ts";
import { print, warn, write } from "../output.ts";
import { safeLine } from "../safe-text.ts";
import { askTrust } from "../trust.ts";

interface RunFlags {
  env?: string;
  var?: Map<string, string>;
  bail?: boolean;
  junit?: string;
  trust?: boolean;
}

const LABELS: Record<RunResult["outcome"], [string, Colour]> = {
  passed: ["PASS ", "green"],
  failed: ["FAIL ", "red"],
  error: ["ERROR", "red"],
  skipped: ["SKIP ", "dim"],
};

function parseVariable(
  text: string,
  earlier: Map<string, string> = new Map(),
): Map<string, string> {
  const [name = "", ...value] = text.split("=");
  if (value.length > 0 && isVariableName(name)) return earlier.set(name, value.join("="));
  throw new InvalidArgumentError("Write it as name=value.");
}

async function printResult(result: RunResult): Promise<void> {
  const [label, colour] = LABELS[result.outcome];
  const facts = result.status ? `  ${result.status}, ${Math.round(result.milliseconds)} ms` : "";
  await write(
    `${paint("stdout", colour, label)} ${safeLine(result.path)}${paint("stdout", "dim", facts)}\n`,
  );
  for (const line of describeFailure(result)) await print(line.replace(/^/gm, "      "));
  if (result.outcome !== "passed" && result.server)
    await print(`      ${safeLine(`${result.name}, at ${describeServer(result)}`)}`);
}

async function runPath(path: string, flags: RunFlags, results: RunResult[]): Promise<void> {
  const { requireWorkspace } = await import("../../core/workspace/files/workspace.ts");
  const { planRun } = await import("../../core/workspace/run-plan.ts");
  const { runEntries } = await import("../../core/workspace/runner.ts");
  const { createPool } = await import("../../core/client/pool.ts");
  const root = requireWorkspace(path);
  const within = relative(root, realPath(resolve(path))).replaceAll(sep, "/");
  const entries = await planRun(root, within, flags.env);
  const signal = interruptSignal();
  const warned = new Set<string>();
  const run = runEntries(entries, {
    ...{ root, environment: flags.env, given: flags.var, bail: flags.bail },
    ...{ pool: createPool(terminalInteraction()), signal, askTrust: askTrust(flags) },
  });
  for await (const result of run) {
    for (const text of result.warnings.map((warning) => describeReport(warning).join(" "))) {
      if (!warned.has(text)) warn(text);
      warned.add(text);
    }
    results.push(result);
    await printResult(result);
  }
  const servers = describeServers(results).map(safeLine);
  if (servers.length > 0) await print(`\n${servers.join("\n")}`);
  await print(`\n${summarize(results)}`);
  if (signal.aborted) throw new WirecallError("cancelled", "Cancelled.");
}

async function run(path: string, flags: RunFlags): Promise<void> {
  const results: RunResult[] = [];
  /** A run that did not reach its end must not leave a report with nothing but passes. */
  function endedBy(error: ErrorReport): RunResult[] {
    if (results.some((result) => result.error?.code === error.code)) return results;
    const blank = { path, name: path, milliseconds: 0, checks: [], warnings: [] };
    return [...results, { ...blank, outcome: "error", error }];
  }
  const unfinished = (): RunResult[] =>
    endedBy({ code: "cancelled", message: "The run ended before it was finished." });
  const report =
    flags.junit === undefined
      ? undefined
      : (await import("../run-report.ts")).startReport(flags.junit, unfinished);
  // A reader that leaves early, as `head` does, must not turn an unfinished run into a green one.
  process.exitCode = EXIT.failure;
  try {
    await runPath(path, flags, results);
  } catch (error) {
    report?.finish(endedBy(toReport(error)));
    throw error;
  }
  report?.finish(results);
  if (results.every((result) => result.outcome === "passed")) process.exitCode = 0;
}

export function define(command: Command): void {
  command
    .summary("run a workspace's requests and their checks")
    .description(
      "Run saved requests in order, and judge each by its checks. " +
        "Exits with 1 if any fails or a file cannot be read.",
    )
    .argument("[path]", "a workspace, a folder of requests or one request", ".")
    .option("--env <name>", "use this environment")
    .option("--var <name=value>", "set a variable (repeatable)", parseVariable)
    .option("--bail", "stop at the first failure")
    .option("--junit <file>", "also write a JUnit XML report")
    .option("--trust", "allow commands, process variables, outside files and your certificates")
    .action(run);
  addExamples(command, [
    "wirecall run",
    "wirecall run requests/orders --env staging --var customer=42",
    "wirecall run api --bail --junit report.xml --trust",
  ]);
}
