import { dirname, relative, resolve } from "node:path";
import { unlessAborted } from "../core/abort.ts";
import { type Client, createPool } from "../core/client/pool.ts";
import { WirecallError } from "../core/errors.ts";
import { builtinInstead } from "../core/schema/load.ts";
import type { Schema } from "../core/schema/schema.ts";
import type { RequestSettings } from "../core/settings.ts";
import { hasFiles } from "../core/sharing.ts";
import type { Purpose } from "../core/workspace/resolve.ts";
import { resolveSettings } from "./defaults.ts";
import type { SharedFlags } from "./flags.ts";
import { terminalInteraction } from "./interaction.ts";
import { interruptSignal, timeLimit } from "./interrupt.ts";
import { note } from "./output.ts";
import { startProgress } from "./progress.ts";
import { printNotes } from "./schema-notes.ts";

/** Its connection ends with the program. */
export function clientFor(settings: RequestSettings, { offline }: SharedFlags = {}): Client {
  return createPool(terminalInteraction(), offline ? { offline: "only" } : {}).client(settings);
}

/** A client for the shared flags, over the defaults that apply when no address is given. */
export async function openClient(
  flags: SharedFlags,
  address?: string,
  purpose?: Purpose,
): Promise<Client> {
  return clientFor(await resolveSettings(flags, address, flags.offline ? "view" : purpose), flags);
}

export function requireAddress({ address }: RequestSettings): string {
  if (address?.trim()) return address;
  throw new WirecallError("usage", "No address is given.", {
    fix: "Name a server, such as localhost:50051, or run this in a workspace that has one.",
  });
}

function requireSource({ address, schema }: RequestSettings): void {
  if (address?.trim() || hasFiles(schema)) return;
  throw new WirecallError("usage", "No address or schema is given.", {
    fix: "Name a server, such as localhost:50051, or files with --proto or --protoset.",
  });
}

/** Says where imports were found, if the user did not name the folder. */
export function printImportRoots({ source }: Schema, { schema }: RequestSettings): void {
  const named = schema?.protos?.flatMap((path) => [resolve(path), dirname(resolve(path))]);
  const found = source.importRoots
    .filter(({ origin, path }) => origin !== "given" && !named?.includes(resolve(path)))
    .map(({ path }) => relative(".", path) || ".");
  if (found.length > 0) note(`Imports from: ${found.join(", ")}`, "dim");
}

/**
 * Loads the schema and asks it something, which may take more reflection. It shows progress, obeys
 * Ctrl+C and --max-time, and warns of whatever could not be loaded.
 */
export async function withSchema<T>(
  client: Client,
  ask: (schema: Schema) => T | Promise<T>,
  cancel: AbortSignal = interruptSignal(),
): Promise<T> {
  requireSource(client.settings);
  const limit = timeLimit(client.settings.maxTime, "The schema did not load");
  const signal = AbortSignal.any([cancel, limit]);
  const progress = startProgress();
  const loading = client.schema({ signal, onProgress: progress.show }).catch(builtinInstead);
  const schema = await unlessAborted(loading, signal).finally(progress.clear);
  const saved = schema.source.offline?.savedAt;
  if (saved !== undefined) note(`Using the schema saved at ${new Date(saved).toISOString()}.`);
  try {
    return await unlessAborted(Promise.resolve(ask(schema)), signal);
  } finally {
    printNotes(schema.notes());
  }
}
