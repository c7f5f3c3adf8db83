import { existsSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { WirecallError } from "../core/errors.ts";
import { nearestNames } from "../core/suggest.ts";
import { EXIT } from "./failure.ts";
import { addExamples } from "./help.ts";
import { note } from "./output.ts";
import { safeText } from "./safe-text.ts";
import { version } from "./version.ts";

interface CommandModule {
  define: (command: Command, build: typeof buildProgram) => void;
}

const MODULES = new Map(
  Object.entries(import.meta.glob<CommandModule>("./commands/*.ts")).map(([path, load]) => [
    path.slice("./commands/".length, -".ts".length),
    load,
  ]),
);

async function openPath(path: string | undefined): Promise<void> {
  if (path !== undefined && !existsSync(path)) {
    const [near] = nearestNames(path, MODULES.keys());
    throw new WirecallError("usage", `"${path}" is neither a command nor a file or folder.`, {
      fix: near ? `Did you mean "wirecall ${near}"?` : 'See "wirecall --help" for the commands.',
    });
  }
  const { NoWindowError, openWindow } = await import("../desktop/launch.ts");
  try {
    process.exitCode = await openWindow(path);
  } catch (error) {
    if (!(error instanceof NoWindowError)) throw error;
    note([error.message, error.fix].join(" "));
    note('Serving Wirecall to your browser instead. See "wirecall --help" for the commands.');
    const { serveWholeApp } = await import("./commands/web.ts");
    await serveWholeApp(path);
  }
}

/** The program with the named commands alone, since loading one costs start-up time. */
export async function buildProgram(names: string[] = [...MODULES.keys()]): Promise<Command> {
  const program = new Command("wirecall")
    .description("A gRPC client. With no command, it opens the window.")
    .usage("[path] | <command> [options]")
    .enablePositionalOptions()
    .exitOverride()
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .configureOutput({ outputError: (text, write) => write(safeText(text)) });
  for (const name of names.filter((each) => MODULES.has(each))) {
    const command = program.command(name);
    command.showHelpAfterError(`See "wirecall ${name} --help".`);
    (await MODULES.get(name)?.())?.define(command, buildProgram);
  }
  addExamples(program, [
    "wirecall demo",
    "wirecall list localhost:50051",
    `wirecall call localhost:50051 GetQuote -d '{"symbol": "ACME"}'`,
    "wirecall ./protos",
  ]);
  return program
    .argument("[path]", "a workspace, .proto file or protoset to open in the window")
    .option("-V, --version", "print the version")
    .helpCommand(true)
    .showHelpAfterError('See "wirecall --help".')
    .action(async (path: string | undefined, flags: { version?: boolean }) => {
      if (flags.version) process.stdout.write(`${version()}\n`);
      else await openPath(path);
    });
}

function commandsFor([first = ""]: string[]): string[] | undefined {
  if (MODULES.has(first)) return [first];
  return ["help", "-h", "--help"].includes(first) ? undefined : [];
}

export async function runProgram(args: string[]): Promise<void> {
  const program = await buildProgram(commandsFor(args));
  // A mistyped command brings its own arguments and flags, which would hide the real fault.
  const [first = "-"] = args;
  const isPath = program.commands.length === 0 && !first.startsWith("-");
  try {
    await program.parseAsync(isPath && !existsSync(first) ? [first] : args, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.usage;
  }
}
