import { randomUUID } from "node:crypto";
import { z } from "zod";
import { applyCaptures } from "../../core/workspace/checks/captures.ts";
import type { RunResult } from "../../core/workspace/run-result.ts";
import { planRun } from "../../core/workspace/run-plan.ts";
import type { RunCall } from "../../core/workspace/runner.ts";
import type { TrustQuestion } from "../../core/workspace/trust.ts";
import { secretValues } from "../../core/workspace/variables/credentials.ts";
import type { EngineContext } from "../context.ts";
import { recordCall } from "../history/record.ts";
import { type Invocation, operation, throttle, untilAborted } from "../operation.ts";
import { memoryOf } from "./memory.ts";

/** `results` holds those that have come since the last update. */
export interface RunUpdate {
  total: number;
  results: RunResult[];
  /** The name of the request that is under way. */
  running?: string;
  /** The run waits until `answerRun` is called with this id. */
  asking?: { id: string; question: TrustQuestion };
}

const running = z.object({
  root: z.string(),
  /** Empty for the whole workspace. */
  path: z.string(),
  environment: z.string().optional(),
  bail: z.boolean().optional(),
});

async function remember(
  context: EngineContext,
  input: z.infer<typeof running>,
  call: RunCall,
): Promise<void> {
  const { resolved, prepared, result } = call;
  const { received: count, replies } = result;
  await recordCall(context, {
    request: {
      spec: call.request,
      origin: { workspace: input.root, file: call.path, environment: input.environment },
    },
    resolved: resolved.spec,
    target: prepared,
    result,
    secrets: [...resolved.secrets, ...secretValues(result.captured)],
    messages: {
      count,
      get(index) {
        const message = replies[index - (count - replies.length)];
        return message && { sent: false, message };
      },
    },
  });
}

type Answers = Map<string, (allowed: boolean) => void>;

async function run(
  context: EngineContext,
  answers: Answers,
  input: z.infer<typeof running>,
  { signal, update }: Invocation<RunUpdate>,
): Promise<void> {
  const { root, path, environment, bail } = input;
  const { runEntries } = await import("../../core/workspace/runner.ts");
  const entries = await planRun(root, path, environment);
  const shared = memoryOf(context).captured({ workspace: root, environment });
  const results: RunResult[] = [];
  let done = 0;
  const push = throttle(() =>
    update({ total: entries.length, results: results.splice(0), running: entries[done]?.name }),
  );
  push.flush();
  async function askTrust(question: TrustQuestion): Promise<boolean> {
    const id = randomUUID();
    const answer = new Promise<boolean>((resolve) => answers.set(id, resolve));
    update({ total: entries.length, results: [], asking: { id, question } });
    const allowed = await Promise.race([answer, untilAborted(signal)]);
    answers.delete(id);
    return allowed === true;
  }
  const pool = await context.pool();
  for await (const result of runEntries(entries, {
    root,
    environment,
    bail,
    pool,
    signal,
    onCall: (call) => remember(context, input, call),
    onCaptures: (wanted, captured) => applyCaptures(shared, wanted, captured),
    askTrust,
  })) {
    results.push(result);
    done++;
    push.request();
  }
  push.flush();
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
