import { Argument, type Command, Option } from "commander";
import { WirecallError } from "../../core/errors.ts";
import type { BuildProgram } from "../completion/candidates.ts";
import { SCRIPTS } from "../completion/scripts.ts";
import { addExamples } from "../help.ts";
import { print } from "../output.ts";

export function define(command: Command, buildProgram: BuildProgram): void {
  command
    .summary("print a shell's completion script")
    .description(
      "Print a script that completes commands, flags, and the services and methods of the " +
        "server or files that the line names.",
    )
    .usage("<shell>")
    .addArgument(new Argument("[shell]", "the shell").choices(Object.keys(SCRIPTS)))
    .addOption(new Option("--line <text>").hideHelp())
    .action(async (shell: keyof typeof SCRIPTS | undefined, { line }: { line?: string }) => {
      if (shell !== undefined) return print(SCRIPTS[shell]);
      if (line === undefined) throw new WirecallError("usage", "Name a shell: bash, zsh or fish.");
      const { candidatesFor } = await import("../completion/candidates.ts");
      for (const each of await candidatesFor(line, buildProgram)) await print(each.join("\t"));
    });
  addExamples(command, [
    "source <(wirecall completion bash)",
    "source <(wirecall completion zsh)",
    "wirecall completion fish | source",
  ]);
}
