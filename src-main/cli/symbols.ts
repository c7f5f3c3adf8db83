// `[address] [symbol...]`, for the commands that write a part of a schema to files.
import type { Command } from "commander";
import type { LoadControl, Schema } from "../core/schema/schema.ts";
import { openClient, withSchema } from "./client.ts";
import { addConnectionFlags, addEnvFlag, addOfflineFlag, addSchemaFlags } from "./flags.ts";
import type { SharedFlags } from "./flags.ts";
import { interruptSignal } from "./interrupt.ts";
import { splitOperands } from "./operands.ts";
import { startProgress } from "./progress.ts";

export function addSymbolOperands(command: Command): void {
  command
    .usage("[options] [address] [symbol...]")
    .argument(
      "[symbol...]",
      "packages, services, types or files, after the address if there is one",
    );
  addEnvFlag(command);
  addOfflineFlag(command);
  addSchemaFlags(command);
  addConnectionFlags(command);
}

export async function withSymbols<T>(
  words: string[],
  flags: SharedFlags,
  work: (schema: Schema, symbols: string[], control: LoadControl) => Promise<T>,
): Promise<T> {
  const [first, ...rest] = words;
  const isFile = /\.proto(:[\d.,]+)?$/i.test(first ?? "");
  const address = isFile ? undefined : splitOperands(first, undefined, flags).address;
  const client = await openClient(flags, address, "schema");
  const signal = interruptSignal();
  const progress = startProgress();
  const control = { signal, onProgress: progress.show };
  const symbols = address === undefined ? words : rest;
  return withSchema(
    client,
    (schema) => work(schema, symbols, control).finally(progress.clear),
    signal,
  );
}
