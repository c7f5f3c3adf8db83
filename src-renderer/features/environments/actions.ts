import { stemOf } from "#main/core/workspace/files/layout.ts";
import type { MissingVariable } from "#main/core/workspace/variables/expand.ts";
import { engine } from "../../bridge/engine.ts";
import { commandItem } from "../../shell/commands.ts";
import { showMenu } from "../../ui/menu.ts";
import { ask } from "../../ui/questions.ts";
import { showToast } from "../../ui/toasts.ts";
import { retarget } from "../../state/file-tabs.ts";
import { chooseEnvironment } from "../workspace/opening.ts";
import { askName } from "../workspace/organizing.ts";
import { NO_KEYCHAIN } from "../workspace/saving.ts";
import { refreshScope } from "../../state/scope.ts";
import { workspace } from "../../state/workspace.ts";

export function showSwitcher(anchor: Element): void {
  const { view, environment } = workspace.getState();
  const choices = [undefined, ...(view?.environments ?? []).map(({ name }) => name)].map(
    (name) => ({
      label: name ?? "No environment",
      checked: name === environment,
      run: () => chooseEnvironment(name),
    }),
  );
  showMenu(
    [
      ...choices,
      "separator",
      commandItem("Make an environment from this server…", "environments.fromServer"),
      commandItem("Edit environments…", "environments.edit"),
    ],
    anchor,
  );
}

/** Resolves to the new file's path, or to undefined when the user cancels. */
export async function addEnvironment(root: string, copyOf?: string): Promise<string | undefined> {
  const name = await askName("New environment", "Create", copyOf && `${stemOf(copyOf)} copy`);
  return name === undefined
    ? undefined
    : engine.workspace.createEnvironment({ root, name, copyOf });
}

export async function renameEnvironment(root: string, file: string): Promise<string | undefined> {
  const name = await askName(`Rename ${stemOf(file)}`, "Rename", stemOf(file));
  if (name === undefined || name === stemOf(file)) return undefined;
  const wasChosen = workspace.getState().environment === stemOf(file);
  const path = await engine.workspace.renameEnvironment({ root, file, name });
  retarget(file, path);
  if (wasChosen) await chooseEnvironment(stemOf(path));
  return path;
}

/** Asks for a declared secret that has no value on this machine. True once it has one. */
export async function askForSecret({ name, secret }: MissingVariable): Promise<boolean> {
  if (!secret) return false;
  const answer = await ask({
    title: `The secret {{${name}}} has no value yet`,
    text: `It is kept on this machine${secret.environment ? ` for ${secret.environment}` : ""}, and never in the workspace's files.`,
    input: { label: "Value", hidden: true },
    choices: [{ id: "keep", label: "Keep and go on" }],
  });
  if (!answer?.value) return false;
  const place = await engine.workspace.setSecret({ ...secret, name, value: answer.value });
  if (place === "memory") showToast({ text: NO_KEYCHAIN, tone: "warning" });
  refreshScope();
  return true;
}
