// Runs saved requests in order, for the window and the command line alike.
import type { Client, Pool } from "../client/pool.ts";
import { type PreparedCall, prepareCall } from "../client/prepare.ts";
import { type ErrorReport, toReport, WirecallError } from "../errors.ts";
import { createQueue } from "../queue.ts";
import type { RequestSpec } from "../settings.ts";
import type { CallEvent } from "../transport/call.ts";
import { statusName } from "../transport/status.ts";
import { applyCaptures, readsAllMessages, type Reply, runChecks } from "./checks/checks.ts";
import { MAX_CHECKED_MESSAGES, tooManyMessages } from "./checks/checks.ts";
import { callUntil } from "./checks/until.ts";
import { parentOf } from "./files/layout.ts";
import { type BodyStart, bodyStart, readRequest } from "./files/request.ts";
import type { Entry } from "./files/tree.ts";
import { type Resolved, resolveRequest } from "./resolve.ts";
import type { RunResult } from "./run-result.ts";
import { askOnce, type AskTrust } from "./trust.ts";

/** A call that a run has made. */
export interface RunCall {
  path: string;
  /** As it is saved. */
  request: RequestSpec;
  resolved: Resolved;
  prepared: PreparedCall;
  reply: Reply;
  /** How many messages arrived. `reply` may hold only the last. */
  count: number;
  milliseconds: number;
  captured: Map<string, string>;
}

export interface RunOptions {
  root: string;
  environment?: string;
  given?: ReadonlyMap<string, string>;
  /** Gains what the requests capture. */
  captured: Map<string, string>;
  /** Skips everything after the first request that does not pass. */
  bail?: boolean;
  pool: Pool;
  signal: AbortSignal;
  askTrust?: AskTrust;
  onCall?: (call: RunCall) => Promise<void>;
}

type Received = Pick<Reply, "status" | "headers" | "trailers" | "messages"> & { count: number };

/**
 * Many servers end a bidirectional stream once the caller finishes. With `until` it is left open,
 * as it is in the window.
 */
async function* startCall(
  client: Client,
  prepared: PreparedCall,
  until: RequestSpec["until"],
  signal: AbortSignal,
): AsyncIterable<CallEvent> {
  const messages = createQueue<Uint8Array>();
  for (const message of prepared.messages) messages.push(message);
  if (prepared.kind !== "bidi" || !(until?.messages || until?.seconds)) messages.end();
  try {
    yield* callUntil(until, (stop) => client.call({ ...prepared, messages }, stop), signal);
  } finally {
    messages.end();
  }
}

async function receive(events: AsyncIterable<CallEvent>, keepAll: boolean): Promise<Received> {
  const reply: Omit<Received, "status" | "trailers"> = { headers: [], messages: [], count: 0 };
  for await (const event of events) {
    if (event.type === "end") return { ...reply, status: event.status, trailers: event.trailers };
    if (event.type === "headers") reply.headers = event.metadata;
    if (event.type !== "received" || event.messages.length === 0) continue;
    reply.count += event.messages.length;
    if (keepAll) for (const message of event.messages) reply.messages.push(message);
    else reply.messages = event.messages.slice(-1);
    if (reply.messages.length > MAX_CHECKED_MESSAGES) throw tooManyMessages();
  }
  throw new WirecallError("internal", "The call ended with no status.");
}

/** An error of one request, with its secrets out and its place in the request's file. */
function reportFor(
  error: unknown,
  path: string,
  bodyLine: BodyStart,
  mask?: Resolved["mask"],
): ErrorReport {
  const report = toReport(error);
  const { place } = report;
  if (place?.line !== undefined && place.file === undefined && bodyLine) {
    const column = place.column && place.column + bodyLine.indent;
    report.place = { file: path, line: bodyLine.line + place.line - 1, column };
  }
  return mask
    ? { ...report, message: mask(report.message), fix: report.fix && mask(report.fix) }
    : report;
}

async function runRequest({ path, name }: Entry, options: RunOptions): Promise<RunResult> {
  const { root, environment, given, captured, signal, askTrust } = options;
  const result: RunResult = {
    path,
    name,
    outcome: "error",
    milliseconds: 0,
    checks: [],
    warnings: [],
  };
  const began = performance.now();
  let resolved: Resolved | undefined;
  try {
    const { spec: request, warnings } = readRequest(root, path);
    const scope = { root, environment, folder: parentOf(path), given, captured };
    result.warnings = warnings;
    resolved = await resolveRequest([{ file: path, settings: request }], scope, { askTrust });
    result.warnings = [...resolved.files.flatMap((file) => file.warnings), ...warnings];
    const { spec } = resolved;
    const client = options.pool.client(spec);
    const prepared = await prepareCall(client, spec, { signal });
    const sent = performance.now();
    const events = startCall(client, prepared, spec.until, signal);
    const { count, ...received } = await receive(events, readsAllMessages(spec));
    result.milliseconds = performance.now() - sent;
    signal.throwIfAborted();
    result.status = statusName(received.status.code);
    const reply = { ...received, type: prepared.descriptor?.output, types: prepared.types };
    const verdict = await runChecks(spec, reply, resolved.secrets);
    applyCaptures(captured, spec, verdict);
    const { milliseconds } = result;
    await options.onCall?.({
      path,
      request,
      resolved,
      prepared,
      reply,
      count,
      milliseconds,
      captured: verdict.captured,
    });
    const passed = verdict.results.every((check) => check.passed);
    return { ...result, checks: verdict.results, outcome: passed ? "passed" : "failed" };
  } catch (error) {
    const report = reportFor(error, path, bodyStart(root, path), resolved?.mask);
    return { ...result, milliseconds: performance.now() - began, error: report };
  }
}

/** Yields one result for each entry. A request that fails, or cannot be read, stops no other. */
export async function* runEntries(entries: Entry[], options: RunOptions): AsyncIterable<RunResult> {
  const asking = { ...options, askTrust: options.askTrust && askOnce(options.askTrust) };
  let stopped = false;
  for (const entry of entries) {
    const { path, name, problem } = entry;
    const blank = { path, name, milliseconds: 0, checks: [], warnings: [] };
    let result: RunResult;
    if (stopped || options.signal.aborted) result = { ...blank, outcome: "skipped" };
    else if (problem) result = { ...blank, outcome: "error", error: problem };
    else result = await runRequest(entry, asking);
    stopped ||= options.bail === true && result.outcome !== "passed";
    yield result;
  }
}
