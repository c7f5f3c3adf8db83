// What every run in the window has, be it of a folder or of one Send's needs.
import type { RunCall, RunOptions } from "../../core/workspace/run/options.ts";
import { createSeenSecrets } from "../../core/workspace/run/secrets.ts";
import type { EngineContext } from "../context.ts";
import { recordCall } from "../history/record.ts";
import { memoryOf } from "./memory.ts";

type Place = Pick<RunOptions, "root" | "environment">;

/** More rows would push all else out of the history. */
const MOST_RECORDED_ROWS = 20;

async function remember(
  context: EngineContext,
  { root, environment }: Place,
  call: RunCall,
): Promise<void> {
  const { resolved, prepared, result, secrets, row = 1 } = call;
  if (row > MOST_RECORDED_ROWS) return;
  const { received: count, replies } = result;
  const memory = memoryOf(context);
  memory.noteSecrets(resolved.spec, secrets);
  await recordCall(context, {
    request: { spec: call.request, origin: { workspace: root, file: call.path, environment } },
    resolved: resolved.spec,
    target: prepared,
    result,
    secrets: memory.secrets(),
    messages: {
      count,
      get(index) {
        const message = replies[index - (count - replies.length)];
        return message && { sent: false, message };
      },
    },
  });
}

export async function windowRun(
  context: EngineContext,
  place: Place,
  signal: AbortSignal,
): Promise<RunOptions> {
  const memory = memoryOf(context);
  const secrets = createSeenSecrets();
  secrets.add(memory.secrets());
  return {
    ...{ root: place.root, environment: place.environment, signal, secrets },
    pool: await context.pool(),
    onCall: (call) => remember(context, place, call),
    offerSnapshot: (snapshot) => memory.offer(snapshot),
  };
}
