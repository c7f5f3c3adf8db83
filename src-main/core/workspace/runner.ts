// Runs saved requests in order, for the window and the command line alike.
import { invoke } from "../client/invoke.ts";
import type { Client, Pool } from "../client/pool.ts";
import { type PreparedCall, prepareCall } from "../client/prepare.ts";
import { type CallResult, statusOrThrow } from "../client/result.ts";
import { endsByUntil } from "../client/until.ts";
import { type ErrorReport, toReport } from "../errors.ts";
import { createQueue } from "../queue.ts";
import type { RequestSpec } from "../settings.ts";
import { receivesStream } from "../transport/call.ts";
import { statusName } from "../transport/status.ts";
import { applyCaptures, captureNamesIn } from "./checks/captures.ts";
import { maskedChecks } from "./checks/masking.ts";
import { parentOf } from "./files/layout.ts";
import { type BodyStart, bodyStart, readRequest, requestText } from "./files/request.ts";
import type { Entry } from "./files/tree.ts";
import { type Resolved, resolveRequest } from "./resolve.ts";
import type { RunResult } from "./run-result.ts";
import { serverKey } from "./server.ts";
import { askOnce, type AskTrust } from "./trust.ts";

/** A call that a run has made. */
export interface RunCall {
  path: string;
  /** As it is saved. */
  request: RequestSpec;
  resolved: Resolved;
  prepared: PreparedCall;
  result: CallResult;
}

export interface RunOptions {
  root: string;
  environment?: string;
  given?: ReadonlyMap<string, string>;
  /** Skips everything after the first request that does not pass. */
  bail?: boolean;
  pool: Pool;
  signal: AbortSignal;
  askTrust?: AskTrust;
  onCall?: (call: RunCall) => Promise<void>;
  /** After each request: the names that it should have captured, and the values that it did. */
  onCaptures?: (wanted: string[], captured: Map<string, string> | undefined) => void;
}

/** A run starts with nothing captured, in the window as in CI, so that both come to one result. */
interface Running extends RunOptions {
  captured: Map<string, string>;
  uncaptured: Map<string, string>;
}

interface Step {
  result: RunResult;
  captureNames?: string[];
  resolved?: Resolved;
  captured?: Map<string, string>;
}

/**
 * Many servers end a bidirectional stream once the caller finishes. With `until` it is left open,
 * as it is in the window.
 */
async function call(
  client: Client,
  prepared: PreparedCall,
  { spec, secrets }: Resolved,
  signal: AbortSignal,
): Promise<CallResult> {
  const { until } = spec;
  const messages = createQueue<Uint8Array>();
  for (const message of prepared.messages) messages.push(message);
  if (prepared.kind !== "bidi" || !endsByUntil(prepared.kind, until)) messages.end();
  const checks = maskedChecks(spec, () => secrets);
  return invoke(client, prepared, { messages, until, checks, signal }).finally(messages.end);
}

function idleUntil(path: string, { kind }: PreparedCall, { until }: RequestSpec): ErrorReport[] {
  if (!until || receivesStream(kind)) return [];
  const message = '"until" ends streams alone, and this method has one reply.';
  return [{ code: "workspace", message, fix: 'Bound it with "deadline".', place: { file: path } }];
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

/** Adds to `step` as it goes, so that a failure at any point leaves what is known so far. */
async function runRequest(step: Step, options: Running): Promise<void> {
  const { root, environment, given, captured, uncaptured, signal, askTrust } = options;
  const { result } = step;
  const { path } = result;
  const { spec: request, warnings } = readRequest(root, path);
  const scope = { root, environment, folder: parentOf(path), given, captured, uncaptured };
  step.captureNames = Object.keys(request.capture ?? {});
  result.warnings = warnings;
  const own = [{ file: path, settings: request }];
  const resolved = (step.resolved = await resolveRequest(own, scope, { askTrust }));
  result.warnings = [...resolved.files.flatMap((file) => file.warnings), ...warnings];
  result.server = serverKey(resolved.mask(resolved.spec.address ?? "")) || undefined;
  const client = options.pool.client(resolved.spec);
  const prepared = await prepareCall(client, resolved.spec, { signal });
  result.warnings.push(...idleUntil(path, prepared, resolved.spec));
  const ended = await call(client, prepared, resolved, signal);
  signal.throwIfAborted();
  await options.onCall?.({ path, request, resolved, prepared, result: ended });
  const { status } = statusOrThrow(ended);
  step.captured = ended.captured;
  result.milliseconds = ended.elapsedMs;
  result.status = statusName(status.code);
  result.checks = ended.checks;
  result.outcome = ended.passed ? "passed" : "failed";
}

async function runEntry(
  blank: RunResult,
  { problem }: Entry,
  options: Running,
): Promise<RunResult> {
  const { root, captured, uncaptured } = options;
  const { path } = blank;
  const step: Step = { result: { ...blank, outcome: "error", error: problem } };
  const began = performance.now();
  try {
    if (!problem) await runRequest(step, options);
  } catch (error) {
    step.result.milliseconds = performance.now() - began;
    step.result.error = reportFor(error, path, bodyStart(root, path), step.resolved?.mask);
  }
  const wanted = step.captureNames ?? captureNamesIn(requestText(root, path));
  for (const name of wanted) uncaptured.delete(name);
  for (const name of applyCaptures(captured, wanted, step.captured)) uncaptured.set(name, path);
  options.onCaptures?.(wanted, step.captured);
  return step.result;
}

/** Yields one result for each entry. A request that fails, or cannot be read, stops no other. */
export async function* runEntries(entries: Entry[], options: RunOptions): AsyncIterable<RunResult> {
  const askTrust = options.askTrust && askOnce(options.askTrust);
  const running: Running = { ...options, askTrust, captured: new Map(), uncaptured: new Map() };
  let stopped = false;
  for (const entry of entries) {
    const { path, name } = entry;
    let result: RunResult = {
      path,
      name,
      environment: options.environment,
      outcome: "skipped",
      milliseconds: 0,
      checks: [],
      warnings: [],
    };
    if (!stopped && !options.signal.aborted) result = await runEntry(result, entry, running);
    stopped ||= options.bail === true && result.outcome !== "passed";
    yield result;
  }
}
