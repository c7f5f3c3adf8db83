// An environment with `confirm: true` gets nothing from the window until the user says so.
import type { TabRequest } from "#main/engine/request.ts";
import { engine } from "../bridge/engine.ts";
import { ask } from "../ui/questions.ts";
import { workspace } from "./workspace.ts";

interface Guarded {
  key: string;
  environment: string;
  server: string;
}

/** The servers that the user has said yes to since choosing the environment. */
const agreed = new Set<string>();
workspace.subscribe(({ root, environment }, before) => {
  if (root !== before.root || environment !== before.environment) agreed.clear();
});

/** Reads the files afresh, since a pull may have added `confirm` a moment ago. */
async function guardOf({ spec: { address }, origin }: TabRequest): Promise<Guarded | undefined> {
  if (!origin) return undefined;
  const { environment, server } = await engine.workspace.target({ spec: { address }, origin });
  if (!environment?.confirm) return undefined;
  const key = JSON.stringify([origin.workspace, environment.name, server]);
  return { key, environment: environment.name, server };
}

async function askFor(guarded: Guarded, action: string, what: string): Promise<boolean> {
  const { key, environment, server } = guarded;
  const answer = await ask({
    title: `${action} ${environment}?`,
    text: `${what}${server && `\nServer: ${server}`}`,
    choices: [{ id: "yes", label: `${action} ${environment}`, danger: true }],
  });
  if (answer) agreed.add(key);
  return answer !== undefined;
}

/** Asks each time, as for a call or a run. `action` is completed by the environment: "Send to". */
export async function confirmAction(
  request: TabRequest,
  action: string,
  what: string,
): Promise<boolean> {
  const guarded = await guardOf(request);
  return !guarded || askFor(guarded, action, what);
}

/**
 * For what only reads from the server: reflection, and the connection check. One yes covers those.
 * With nothing in `what`, the user did not ask for it, and is not troubled with a question.
 */
export async function mayConnect(request: TabRequest, what?: string): Promise<boolean> {
  const guarded = await guardOf(request);
  if (!guarded || agreed.has(guarded.key)) return true;
  return what !== undefined && askFor(guarded, "Connect to", what);
}
