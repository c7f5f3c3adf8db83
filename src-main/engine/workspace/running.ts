import { randomUUID } from "node:crypto";
import { basename } from "node:path";
import { z } from "zod";
import { applyCaptures } from "../../core/workspace/checks/captures.ts";
import { absolutePath } from "../../core/workspace/paths.ts";
import { planRun } from "../../core/workspace/run-plan.ts";
import {
  addResult,
  emptyTally,
  type RunResult,
  type Tally,
} from "../../core/workspace/run-result.ts";
import type { RunEffects } from "../../core/workspace/run/options.ts";
import type { TrustQuestion } from "../../core/workspace/trust.ts";
import type { EngineContext } from "../context.ts";
import { type Invocation, operation, throttle, untilAborted } from "../operation.ts";
import { memoryOf } from "./memory.ts";

export interface RunUpdate {
  /** How many results are expected. It grows with each data file and need that is met. */
  total: number;
  tally: Tally;
  /** Those that have come since the last update. Of many rows, not all are listed. */
  results: RunResult[];
  /** The name of the request that is under way. */
  running?: string;
  /** What it has long been waiting for, and what would end that. */
  waiting?: string;
  /** The run waits until `answerRun` is called with this id. */
  asking?: { id: string; question: TrustQuestion };
}

const seconds = z.number().positive().optional();
const settingsShape = z.object({
  bail: z.boolean().optional(),
  strict: z.boolean().optional(),
  updateSnapshots: z.boolean().optional(),
  /** A file that the user has chosen for this run. */
  data: z.string().optional(),
  seed: z.string().optional(),
  maxTime: seconds,
  wait: seconds,
});
const running = settingsShape.extend({
  root: z.string(),
  /** Empty for the whole workspace. */
  path: z.string(),
  environment: z.string().optional(),
});

export type RunSettings = z.infer<typeof settingsShape>;
type Answers = Map<string, (allowed: boolean) => void>;

const UPDATE_MS = 50;
/** How many further results of requests that have one listed. The rest are only counted. */
const MOST_LISTED = { passed: 200, others: 1000 };

function listing(): (result: RunResult) => boolean {
  const listed = new Set<string>();
  const room = { ...MOST_LISTED };
  return ({ path, outcome, row }) => {
    const kind = outcome === "passed" ? "passed" : "others";
    const key = `${kind} ${path}`;
    if (listed.has(key) && row?.last === undefined) return room[kind]-- > 0;
    listed.add(key);
    return true;
  };
}

async function run(
  context: EngineContext,
  answers: Answers,
  { root, path, environment, data: dataPath, ...settings }: z.infer<typeof running>,
  { signal, update }: Invocation<RunUpdate>,
): Promise<void> {
  const { runEntries } = await import("../../core/workspace/runner.ts");
  const { windowRun } = await import("./run-options.ts");
  const entries = await planRun(root, path, environment);
  const state: RunUpdate = { total: entries.length, tally: emptyTally(), results: [] };
  const current = (): RunUpdate => ({
    ...state,
    tally: { ...state.tally },
    results: state.results.splice(0),
  });
  const push = throttle(() => update(current()), UPDATE_MS);
  const show = (changes: Partial<RunUpdate>): void => (
    Object.assign(state, changes),
    push.request()
  );
  show({ running: entries[0]?.name });
  push.flush();

  async function askTrust(question: TrustQuestion): Promise<boolean> {
    const id = randomUUID();
    const answer = new Promise<boolean>((resolve) => answers.set(id, resolve));
    update({ ...current(), asking: { id, question } });
    const allowed = await Promise.race([answer, untilAborted(signal)]);
    answers.delete(id);
    return allowed === true;
  }

  /** A Send after the run goes on from what the run captured and met. */
  function onEffects({ path, passed, wanted, captured, expired }: RunEffects): void {
    const session = memoryOf(context).session({ workspace: root, environment });
    applyCaptures(session.captured, wanted, captured);
    session.ledger.note(path, passed, captured?.keys() ?? []);
    session.ledger.expire(expired);
  }

  const data = dataPath
    ? await (
        await import("../../core/workspace/data/data-file.ts")
      ).openData(absolutePath(root, dataPath), basename(dataPath), signal)
    : undefined;
  const [warnings, ended, isListed] = [[] as string[], new AbortController(), listing()];
  context.onWarning((text) => warnings.push(text), ended.signal);
  try {
    for await (const result of runEntries(entries, {
      ...(await windowRun(context, { root, environment }, signal)),
      ...{ ...settings, data, askTrust, onEffects, exchanges: "base64" },
      takeWarnings: () => warnings.splice(0),
      onStart: (name, more) => show({ running: name, total: entries.length + more }),
      onWaiting: (waiting) => show({ waiting }),
    })) {
      addResult(state.tally, result);
      if (isListed(result)) state.results.push(result);
      show({ waiting: undefined });
    }
  } finally {
    ended.abort();
    push.flush();
  }
}

export function createOperations(context: EngineContext) {
  const answers: Answers = new Map();
  return {
    run: operation(running, (input, invocation: Invocation<RunUpdate>) =>
      run(context, answers, input, invocation),
    ),
    answerRun: operation(z.object({ id: z.string(), allowed: z.boolean() }), ({ id, allowed }) =>
      answers.get(id)?.(allowed),
    ),
  };
}
