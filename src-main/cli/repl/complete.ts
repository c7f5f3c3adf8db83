import { unlessAborted } from "../../core/abort.ts";
import { isReflectionService, type Schema } from "../../core/schema/schema.ts";
import { isSelected, type Selection } from "../selection.ts";
import { splitForCompletion } from "../words.ts";
import { messageNames, packageNames, shorten } from "./browse.ts";
import { buildCommands, SHOWN } from "./commands.ts";
import { clientOf, type Session } from "./session.ts";

// Tab must not hold the keyboard while a server is silent.
const MOST_WAIT_MS = 2000;

/** Each selected method by its own name, or with its service's where that name is shared. */
async function methodNames(schema: Schema, selection: Selection): Promise<string[]> {
  const methods = (await schema.services())
    .filter(({ name }) => isSelected(name, selection) && !isReflectionService(name))
    .flatMap(({ name: service, methods }) => methods.map(({ name }) => ({ service, name })));
  const counts = new Map<string, number>();
  for (const { name } of methods) counts.set(name, (counts.get(name) ?? 0) + 1);
  return methods
    .map(({ service, name }) => (counts.get(name) === 1 ? name : `${service}/${name}`))
    .sort();
}

/** Short names within the selected package, and full ones outside it. */
async function serviceNames(schema: Schema, selection: Selection): Promise<string[]> {
  return (await schema.serviceNames()).map((name) => shorten(name, selection));
}

const FROM_SCHEMA = new Map([
  ["package", packageNames],
  ["service", serviceNames],
  ["desc", messageNames],
  ["call", methodNames],
]);

/** The words that could stand last on a command line that starts so. */
export async function completeCommand(session: Session, line: string): Promise<string[]> {
  const [[first], partial] = splitForCompletion(line);
  const { commands } = buildCommands(session);
  if (first === undefined || first === "help")
    return [...commands.map((each) => each.name()), "help"];
  const command = commands.find((each) => [each.name(), ...each.aliases()].includes(first));
  if (!command) return [];
  if (partial.startsWith("-")) return command.options.flatMap(({ long }) => long ?? []);
  if (first === "show") return SHOWN;
  if (first === "header") return session.settings.metadata?.map(({ name }) => name) ?? [];
  const names = FROM_SCHEMA.get(command.name());
  if (!names) return [];
  const signal = AbortSignal.timeout(MOST_WAIT_MS);
  const found = clientOf(session)
    .schema({ signal })
    .then((schema) => names(schema, session.selection));
  // Running the command will say what is wrong with the schema.
  return unlessAborted(found, signal).catch(() => []);
}
