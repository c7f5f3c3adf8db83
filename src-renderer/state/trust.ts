import type { TrustQuestion } from "#main/core/workspace/trust.ts";
import { engine } from "../bridge/engine.ts";
import { ask } from "../ui/questions.ts";
import { folderName } from "./workspace.ts";

/** Two things that want the same at once, such as a schema and a call, share one question. */
const asking = new Map<string, Promise<boolean>>();

async function askUser(question: TrustQuestion): Promise<boolean> {
  const wants = question.needs.map(({ text }) => `• ${text}`).join("\n");
  const name = folderName(question.root);
  const [title, advice] = question.hasMoved
    ? [
        `Send the credentials of ${name} to a new address?`,
        "The workspace's files have changed since, perhaps by a pull. Allow it only if you expect that.",
      ]
    : [
        `Trust the workspace ${name}?`,
        "Allow it only if you trust the workspace's authors. You are asked again if any of this changes.",
      ];
  const answer = await ask({
    title,
    text: `A request in ${question.root} wants to:\n\n${wants}\n\n${advice}`,
    choices: [{ id: "allow", label: "Allow", danger: true }],
  });
  if (answer) await engine.workspace.trust(question);
  return answer !== undefined;
}

/** Resolves to true once the user has allowed all that the question names. */
export function askTrust(question: TrustQuestion): Promise<boolean> {
  const key = JSON.stringify(question);
  const answer = asking.get(key) ?? askUser(question).finally(() => asking.delete(key));
  asking.set(key, answer);
  return answer;
}
