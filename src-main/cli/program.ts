import { existsSync, readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { WirecallError } from "../core/errors.ts";
import { packagePath } from "../core/resources.ts";
import { nearestNames } from "../core/suggest.ts";
import { EXIT } from "./failure.ts";
import { addExamples } from "./help.ts";
import { safeText } from "./safe-text.ts";

interface CommandModule {
  define: (command: Command) => void;
}

const MODULES = new Map(
  Object.entries(import.meta.glob<CommandModule>("./commands/*.ts")).map(([path, load]) => [
    path.slice("./commands/".length, -".ts".length),
    load,
  ]),
);

export function version(): string {
  const manifest = readFileSync(packagePath("package.json"), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}

async function openPath(path: string | undefined): Promise<void> {
  if (path !== undefined && !existsSync(path)) {
    const [near] = nearestNames(path, MODULES.keys());
    throw new WirecallError("usage", `"${path}" is neither a command nor a file or folder.`, {
      fix: near ? `Did you mean "wirecall ${near}"?` : 'See "wirecall --help" for the commands.',
    });
  }
  throw new WirecallError("usage", "Name a command.", { fix: 'See "wirecall --help".' });
}

/** The program with the named commands alone, since loading one costs start-up time. */
export async function buildProgram(names: string[] = [...MODULES.keys()]): Promise<Command> {
  const program = new Command("wirecall")
    .description("A gRPC client. With no command, it opens the window.")
    .usage("[path] | <command> [options]")
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(safeText(text)) });
  for (const name of names) {
    const command = program.command(name);
    command.showHelpAfterError(`See "wirecall ${name} --help".`);
    (await MODULES.get(name)?.())?.define(command);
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
