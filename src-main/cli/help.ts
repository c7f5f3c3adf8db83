import type { Command } from "commander";

/** Ends a command's `--help` with whole command lines to copy. */
export function addExamples(command: Command, examples: string[]): Command {
  const title = examples.length === 1 ? "Example:" : "Examples:";
  return command.addHelpText("after", ["", title, ...examples].join("\n  ").replace("\n  ", "\n"));
}
