// What `wirecall run` does between its flags and its reports.
import { resolve } from "node:path";
import { createPool } from "../../core/client/pool.ts";
import type { BytesFormat } from "../../core/codec/print/bytes.ts";
import { WirecallError } from "../../core/errors.ts";
import { realPath } from "../../core/workspace/files/find.ts";
import type { Entry } from "../../core/workspace/files/tree.ts";
import { requireWorkspace } from "../../core/workspace/files/workspace.ts";
import { relativePath } from "../../core/workspace/paths.ts";
import { planRun } from "../../core/workspace/run-plan.ts";
import { describeReport, type RunResult } from "../../core/workspace/run-result.ts";
import { createSeenSecrets } from "../../core/workspace/run/secrets.ts";
import { runEntries } from "../../core/workspace/runner.ts";
import { terminalInteraction } from "../interaction.ts";
import { interruptSignal } from "../interrupt.ts";
import { note, warn } from "../output.ts";
import { askTrust } from "../trust.ts";

export interface RunFlags {
  env?: string;
  var?: Map<string, string>;
  data?: string;
  seed?: string;
  bail?: boolean;
  strict?: boolean;
  updateSnapshots?: boolean;
  maxTime?: number;
  wait?: number;
  junit?: string;
  out: "text" | "json";
  verbose?: boolean;
  bytes?: BytesFormat;
  trust?: boolean;
}

/** A warning may quote a row, and so differ for each. */
const MOST_REMEMBERED_WARNINGS = 1000;

/** The entries of each workspace, in the order of the paths. One that two paths cover runs once. */
async function plan(paths: string[], environment?: string): Promise<Map<string, Entry[]>> {
  const plans = new Map<string, Entry[]>();
  for (const path of paths) {
    const root = requireWorkspace(path);
    const within = relativePath(root, realPath(resolve(path)));
    const earlier = plans.get(root) ?? [];
    const known = new Set(earlier.map((entry) => entry.path));
    const entries = await planRun(root, within === "." ? "" : within, environment);
    plans.set(root, [...earlier, ...entries.filter((entry) => !known.has(entry.path))]);
  }
  return plans;
}

export async function* execute(paths: string[], flags: RunFlags): AsyncGenerator<RunResult> {
  const plans = await plan(paths, flags.env);
  const signal = interruptSignal();
  const data =
    flags.data === undefined
      ? undefined
      : await (
          await import("../../core/workspace/data/data-file.ts")
        ).openData(flags.data, flags.data, signal);
  const secrets = createSeenSecrets();
  const [warned, ofPool] = [new Set<string>(), [] as string[]];
  function warnOnce(text: string): void {
    if (!warned.has(text)) warn(text);
    if (warned.size < MOST_REMEMBERED_WARNINGS) warned.add(text);
  }
  const pool = createPool({
    ...terminalInteraction(),
    warn: (text) => (ofPool.push(text), warnOnce(secrets.mask(text))),
  });
  const {
    env: environment,
    var: given,
    seed,
    bail,
    strict,
    updateSnapshots,
    maxTime,
    wait,
  } = flags;
  const options = {
    ...{ environment, given, data, seed, bail, strict, updateSnapshots, maxTime, wait },
    ...{ pool, secrets, askTrust: askTrust(flags), onWaiting: note },
    exchanges: flags.verbose ? (flags.bytes ?? "base64") : undefined,
    takeWarnings: () => ofPool.splice(0),
  };
  let hasBailed = false;
  for (const [root, entries] of plans) {
    // Two workspaces may have requests of one path.
    const prefix = plans.size > 1 ? `${relativePath(realPath(resolve()), root)}/` : "";
    const stop: AbortSignal = hasBailed ? AbortSignal.abort() : signal;
    for await (const result of runEntries(entries, { ...options, root, signal: stop })) {
      for (const warning of result.warnings) warnOnce(describeReport(warning).join(" "));
      hasBailed ||= bail === true && result.outcome !== "passed";
      yield prefix ? { ...result, path: prefix + result.path } : result;
    }
  }
  if (signal.aborted) throw new WirecallError("cancelled", "Cancelled.");
}
