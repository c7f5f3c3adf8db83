import { Argument, Command, Option } from "commander";
import { WirecallError } from "../../core/errors.ts";
import { bytesOption } from "../bytes-option.ts";
import { requireAddress } from "../client.ts";
import { print } from "../output.ts";
import { safeText } from "../safe-text.ts";
import { describeSymbol, SCHEMA_TABLES, selectPackage, selectService } from "./browse.ts";
import { callMethod, type CallOptions } from "./call.ts";
import { changeHeaders } from "./headers.ts";
import { inSchema, type Session } from "./session.ts";
import { formatTable } from "./table.ts";

export const SHOWN: string[] = [...Object.keys(SCHEMA_TABLES), "header"];

const KEYS = `
At a field's prompt:
  Enter   leaves the field unset, or ends a list ("" is an empty string)
  Tab     completes an enum's value or a oneof's field
  Ctrl+C  skips the rest of the message; while waiting for replies, cancels the call
  Ctrl+D  ends a list or a stream; elsewhere, gives up the call
  Ctrl+\\  cancels a stream without finishing it`;

/** What a command tells the loop that runs it. */
export interface Effects {
  exit?: boolean;
  exitCode?: number;
}

async function show(session: Session, what: string): Promise<void> {
  const table = SCHEMA_TABLES[what];
  if (table) return print(await inSchema(session, (schema) => table(schema, session.selection)));
  const { metadata = [] } = session.settings;
  const rows = metadata.map(({ name, value }) => [name, session.mask(value)]);
  await print(formatTable(["KEY", "VAL"], rows));
}

function readShown(word: string): string {
  const found = SHOWN.find((name) => `${name}s`.startsWith(word === "svc" ? "service" : word));
  if (found) return found;
  throw new WirecallError("usage", `"show" takes one of ${SHOWN.join(", ")}.`);
}

function defineCall(command: Command, session: Session, effects: Effects): void {
  const forms = ["bytesAsBase64", "bytesAsQuotedLiterals", "bytesFromFile"];
  const bytes = (flag: string, help: string): Option => {
    const option = new Option(flag, help);
    return option.conflicts(forms.filter((form) => form !== option.attributeName()));
  };
  command
    .description("call a method, asking for each field")
    .argument("[method]", "its name; left out with --repeat for the last one called")
    .option("--dig-manually", "ask before going into each nested message")
    .option("--enrich", "also show headers, trailers and the status")
    .option("-r, --repeat", "send the messages of this method's last call again")
    .option("--emit-defaults", "show fields that hold their default")
    .addOption(bytesOption())
    .addOption(bytes("--bytes-as-base64", "read bytes as base64 alone"))
    .addOption(bytes("--bytes-as-quoted-literals", "read bytes as text with escapes like \\x46"))
    .addOption(bytes("--bytes-from-file", "read bytes from the file that is named"))
    .addHelpText("after", KEYS)
    .action(async (given: string | undefined, options: CallOptions) => {
      const name = given ?? (options.repeat ? session.lastMethod : undefined);
      if (name === undefined) {
        throw new WirecallError("usage", "Name a method.", { fix: '"show rpc" lists them.' });
      }
      requireAddress(session.settings);
      effects.exitCode = await callMethod(session, name, options);
    });
}

/** Built afresh for each line, so that no option outlasts its command. */
export function buildCommands(session: Session, effects: Effects = {}): Command {
  const program = new Command("")
    .configureHelp({ commandUsage: (command) => `${command.name()} ${command.usage()}`.trim() })
    .usage("<command>")
    .exitOverride()
    .helpOption("-h, --help", "show a command's help")
    .helpCommand("help [command]", "show this, or a command's help")
    .configureOutput({ outputError: (text, write) => write(safeText(text)) })
    .addHelpText("after", KEYS);
  program
    .command("show")
    .description(`list: ${SHOWN.join(", ")}`)
    .addArgument(new Argument("<what>").argParser(readShown))
    .action((what: string) => show(session, what));
  program
    .command("package <name>")
    .description("select a package")
    .action((name: string) => selectPackage(session, name));
  program
    .command("service <name>")
    .description("select a service")
    .action((name: string) => selectService(session, name));
  program
    .command("desc <symbol>")
    .alias("describe")
    .description("describe a message, or any other symbol")
    .action((name: string) => describeSymbol(session, name));
  program
    .command("header <name=value...>")
    .description("set metadata; a name alone removes it")
    .option("-r, --raw", "keep commas, which otherwise part several values")
    .action((words: string[], { raw = false }: { raw?: boolean }) => {
      const metadata = changeHeaders(session.settings.metadata ?? [], words, raw);
      session.settings = { ...session.settings, metadata };
    });
  defineCall(program.command("call"), session, effects);
  program
    .command("exit")
    .alias("quit")
    .description("leave, as Ctrl+D does")
    .action(() => void (effects.exit = true));
  return program;
}
