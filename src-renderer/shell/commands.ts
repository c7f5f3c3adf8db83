import { COMMANDS, type CommandId, type CommandInfo } from "#main/engine/commands.ts";
import { isShortcut } from "../ui/keys.ts";
import type { MenuItem } from "../ui/menu.ts";
import { dismissTopic, showFailure } from "../ui/toasts.ts";
import type { Command } from "./feature.ts";
import { gathered } from "./registry.ts";

export type ListedCommand = Command & CommandInfo;

function allCommands(): ListedCommand[] {
  return gathered("commands").map((command) => ({
    ...COMMANDS[command.id as CommandId],
    ...command,
  }));
}

/** The commands that can run now. */
export function availableCommands(): ListedCommand[] {
  return allCommands().filter(({ enabled }) => enabled?.() ?? true);
}

export function runCommand(id: string): void {
  const command = availableCommands().find((one) => one.id === id);
  if (!command) return;
  dismissTopic(id);
  new Promise((resolve) => resolve(command.run())).catch((error: unknown) =>
    showFailure(error, id),
  );
}

/** A command as an item of a menu, disabled while it cannot run. */
export function commandItem(label: string, id: string): MenuItem {
  const disabled = !availableCommands().some((command) => command.id === id);
  return { label, disabled, run: () => runCommand(id) };
}

/** Runs before any editor sees the key, so that a shortcut works wherever the focus is. */
export function handleShortcut(event: KeyboardEvent): void {
  if (!(event.ctrlKey || event.metaKey || event.altKey)) return;
  const command = allCommands().find(({ shortcut }) => shortcut && isShortcut(event, shortcut));
  if (!command) return;
  event.preventDefault();
  // With no call to cancel, Mod+. is the editor's quick fix.
  if (command.enabled?.() ?? true) event.stopPropagation();
  if (!document.querySelector("dialog:modal")) runCommand(command.id);
}
