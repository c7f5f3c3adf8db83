import type { Command } from "commander";
import type { Client } from "../../core/client/pool.ts";
import { detailOf, WirecallError } from "../../core/errors.ts";
import { fullNameOf, type Schema } from "../../core/schema/schema.ts";
import { openClient, printImportRoots, withSchema } from "../client.ts";
import { addConnectionFlags, addEnvFlag, addOfflineFlag, addSchemaFlags } from "../flags.ts";
import type { SharedFlags } from "../flags.ts";
import { addExamples } from "../help.ts";
import { splitOperands } from "../operands.ts";
import { note, print } from "../output.ts";
import { safeLine } from "../safe-text.ts";
import { listNotes } from "../schema-notes.ts";

type ListFlags = SharedFlags & { problems?: boolean };

/** The services, or the methods of one, as sorted full names. */
export async function listNames(schema: Schema, service?: string): Promise<string[]> {
  if (service === undefined) return schema.serviceNames();
  const found = await schema.find(service);
  if (found.kind === "service") return found.methods.map(fullNameOf).sort();
  throw new WirecallError("not-found", `${fullNameOf(found)} is not a service.`, {
    fix: 'See it with "wirecall describe".',
  });
}

async function listProblems(client: Client): Promise<void> {
  const text = await withSchema(client, async (schema) => {
    const undescribed = (await schema.services()).flatMap(({ problem }) =>
      problem ? { ...problem, level: "error" as const } : [],
    );
    return listNotes([...undescribed, ...schema.notes()]);
  }).catch(async (error: unknown) => {
    const notes = detailOf(error, "schema")?.notes;
    if (notes) await print(listNotes(notes));
    throw error;
  });
  if (text) await print(text);
  else note("There are no problems.");
}

export function define(command: Command): void {
  command
    .summary("list services, or the methods of one")
    .description("List the services of a server or of schema files, or the methods of one service.")
    .argument("[address]", "left out beside schema files, or in a workspace")
    .argument("[service]", "its full name, or a unique ending of it")
    .option("--problems", "list what did not load instead: each cause, with all its knock-ons")
    .action(async (first: string | undefined, second: string | undefined, flags: ListFlags) => {
      const { address, name } = splitOperands(first, second, flags);
      const client = await openClient(flags, address, "schema");
      if (flags.problems) return listProblems(client);
      const names = await withSchema(client, (schema) => {
        printImportRoots(schema, client.settings);
        return listNames(schema, name);
      });
      if (names.length > 0) await print(names.map(safeLine).join("\n"));
      else note(name === undefined ? "There are no services." : "The service has no methods.");
    });
  addEnvFlag(command);
  addOfflineFlag(command);
  addSchemaFlags(command);
  addConnectionFlags(command);
  addExamples(command, [
    "wirecall list localhost:50051",
    "wirecall list localhost:50051 orders.v2.Orders",
    "wirecall list --proto protos",
    "wirecall list --proto protos --problems",
  ]);
}
