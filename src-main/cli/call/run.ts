import { unlessAborted } from "../../core/abort.ts";
import { invoke } from "../../core/client/invoke.ts";
import type { Client } from "../../core/client/pool.ts";
import { type CallTarget, findTarget } from "../../core/client/prepare.ts";
import { type CallResult, statusOrThrow } from "../../core/client/result.ts";
import type { MetadataEntry } from "../../core/settings.ts";
import { plural } from "../../core/text.ts";
import { STATUS, statusName } from "../../core/transport/status.ts";
import { maskMetadata } from "../../core/workspace/variables/credentials.ts";
import { clientFor, printImportRoots, requireAddress, withSchema } from "../client.ts";
import { resolveSetup, type Setup } from "../defaults.ts";
import { exitCodeOfStatus } from "../failure.ts";
import { type SharedFlags } from "../flags.ts";
import { interruptSignal } from "../interrupt.ts";
import { note } from "../output.ts";
import { findMethodIn } from "../selection.ts";
import { formatEntry, printStatus } from "../status.ts";
import { type InputFlags, messagesOf, openInput } from "./input.ts";
import { showing, type View } from "./show.ts";
import { createView, type OutputFlags, printEndEvents } from "./views.ts";

export interface CallFlags extends SharedFlags, InputFlags, OutputFlags {
  raw?: boolean;
  dryRun?: boolean;
  gzip?: boolean;
  verbose?: boolean;
}

function targetOf(
  client: Client,
  setup: Setup,
  method: string,
  flags: CallFlags,
): Promise<CallTarget> {
  if (flags.raw) return findTarget(client, { method, bodyFormat: "raw" });
  return withSchema(client, (schema) => {
    if (flags.verbose) printImportRoots(schema, client.settings);
    return findMethodIn(client, schema, method, setup.selected);
  });
}

/** What the call carries, fit for a log. */
async function shownMetadata(client: Client, mask: Setup["mask"]): Promise<MetadataEntry[]> {
  return maskMetadata(await client.metadata(interruptSignal()), client.settings.auth, mask);
}

function trace(arrow: string, metadata: MetadataEntry[]): void {
  for (const entry of metadata) note(`${arrow} ${formatEntry(entry)}`, "dim");
}

function tracingHeaders(view: View): View {
  return {
    ...view,
    headers(metadata) {
      trace("<", metadata);
      return view.headers?.(metadata);
    },
  };
}

function traceEnd({ trailers, sent, received, elapsedMs }: CallResult, code: number): void {
  trace("< (trailer)", trailers);
  const took = `${Math.round(elapsedMs)} ms`;
  const counts = `sent ${plural(sent, "message")}, received ${received}`;
  note(`* ${statusName(code)} in ${took}; ${counts}`, "dim");
}

export async function runCall(
  address: string | undefined,
  method: string,
  flags: CallFlags,
): Promise<void> {
  const input = openInput(flags);
  const setup = await resolveSetup(flags, address, flags.dryRun ? "schema" : "call");
  const settings = flags.gzip
    ? { ...setup.settings, compression: "gzip" as const }
    : setup.settings;
  if (!flags.dryRun) requireAddress(settings);
  const client = clientFor(settings);
  const signal = interruptSignal();
  const target = await targetOf(client, setup, method, flags);
  const messages = await unlessAborted(messagesOf(target, input, flags, setup.root), signal);
  const isRawStream = flags.raw && Array.isArray(messages) && messages.length > 1;
  const call = { method: target.method, kind: isRawStream ? "bidi" : target.kind, messages };
  const server = settings.address && setup.mask(settings.address);

  if (flags.dryRun) {
    const { printDryRun } = await import("./dry-run.ts");
    const metadata = await shownMetadata(client, setup.mask);
    return unlessAborted(printDryRun(server, target, call, metadata, flags.bytes), signal);
  }
  if (flags.verbose) {
    note(`* ${server} ${call.method}`, "dim");
    trace(">", await shownMetadata(client, setup.mask));
  }
  const view = createView(target, flags);
  const observer = showing(flags.verbose ? tracingHeaders(view) : view);
  const result = await invoke(client, { ...target, ...call }, { messages, signal, ...observer });
  const ending = statusOrThrow(result);
  const { code } = ending.status;
  if (flags.verbose) traceEnd(result, code);
  if (flags.out === "events") await printEndEvents(result.trailers, ending);

  process.exitCode = exitCodeOfStatus(code);
  if (result.passed) return;
  if (signal.aborted && code === STATUS.CANCELLED) return note("Cancelled.");
  printStatus(ending);
}
