// What running one saved request came to. Pure, so that window and terminal word it alike.
import type { CheckResult, SnapshotReview } from "../client/result.ts";
import type { StatusDetail } from "../codec/print/status.ts";
import { type ErrorReport, formatPlace } from "../errors.ts";
import type { MetadataEntry } from "../settings.ts";
import { plural } from "../text.ts";

/** A call as it went, cut short and without secrets. */
export interface Exchange {
  request: { method: string; metadata: MetadataEntry[]; body: string };
  /** None for a request that no connection took. */
  reply?: {
    headers: MetadataEntry[];
    count: number;
    /** The last few of `count`. */
    messages: string[];
    status?: string;
    statusMessage: string;
    details: StatusDetail[];
    trailers: MetadataEntry[];
  };
}

export interface RowMark {
  file: string;
  number: number;
  /** Where the row starts in its file. */
  line?: number;
  /** Set where one result stands for all the rows up to this one. */
  last?: number;
}

export interface RunResult {
  path: string;
  name: string;
  row?: RowMark;
  /** The request for whose sake it ran now. */
  neededBy?: string;
  /** As `serverKey` names it, once the request has got as far as an address. */
  server?: string;
  environment?: string;
  /** `failed` has a check that did not hold. `error` never got as far as its checks. */
  outcome: "passed" | "failed" | "error" | "skipped";
  milliseconds: number;
  /** The status by name, once the call has ended. */
  status?: string;
  checks: CheckResult[];
  error?: ErrorReport;
  warnings: ErrorReport[];
  /** True when its warnings alone have failed it, in a strict run. */
  failedByWarnings?: boolean;
  /** For one that did not pass, where the run was asked for it. */
  exchange?: Exchange;
}

const digits = (number: number): string => number.toLocaleString("en-US");

export function describeReport({ place, message, fix }: ErrorReport): string[] {
  const where = place ? formatPlace(place) : "";
  return [where ? `${where}: ${message}` : message, ...(fix ? [fix] : [])];
}

/** `row 3`, or `rows 3 to 40`. */
export function describeRow({ number, last = number }: RowMark): string {
  return last > number ? `rows ${number} to ${last}` : `row ${number}`;
}

/** A path or a name, with the row that it ran for. */
export function withRow(label: string, { row }: RunResult): string {
  return row ? `${label} [${describeRow(row)}]` : label;
}

/** `verb` is for a snapshot that has just been replaced. */
export function describeDifferences(
  { differences, more }: SnapshotReview,
  verb: "has" | "had" = "has",
): string[] {
  const lines = differences.map(
    ({ path, saved = "none", actual = "absent" }) =>
      `${path} is ${actual}, and the snapshot ${verb} ${saved}`,
  );
  return more > 0 ? [...lines, `and ${plural(more, "more difference")}`] : lines;
}

function describeCheck({ capture, expression, error, actual, snapshot }: CheckResult): string[] {
  if (snapshot?.state === "missing")
    return [`expected a snapshot, and there is no ${snapshot.file}`];
  if (snapshot) {
    const lines = describeDifferences(snapshot).map((line) => `  ${line}`);
    return [`expected the reply to match ${snapshot.file}`, ...lines];
  }
  return [
    capture === undefined ? `expected ${expression}` : `capture ${capture}: ${expression}`,
    ...(error === undefined ? [] : [`  ${error}`]),
    ...actual.map((part) => `  ${part.expression} is ${part.value}`),
  ];
}

/** Why a request did not pass, as lines: each expression, with its actual values below it. */
export function describeFailure({
  error,
  checks,
  warnings,
  failedByWarnings,
}: RunResult): string[] {
  if (error) return describeReport(error);
  if (!failedByWarnings) return checks.filter((check) => !check.passed).flatMap(describeCheck);
  const lines = warnings.map((warning) => `  ${describeReport(warning).join(" ")}`);
  return ["expected no warning, since the run is strict", ...lines];
}

/** The request and then the reply, as lines. */
export function describeExchange({ request, reply }: Exchange): string[] {
  const entries = (list: MetadataEntry[]): string[] =>
    list.map(({ name, value }) => `${name}: ${value}`);
  const marked = (mark: string, texts: string[]): string[] =>
    texts.flatMap((text) => (text ? text.split(/\r?\n/) : [])).map((line) => `${mark} ${line}`);
  const sent = marked(">", [request.method, ...entries(request.metadata), request.body]);
  if (!reply) return sent;
  const left = reply.count - reply.messages.length;
  const received = marked("<", [
    ...entries(reply.headers),
    left > 0 ? `(${plural(left, "earlier message")})` : "",
    ...reply.messages,
    [reply.status, reply.statusMessage].filter(Boolean).join(": "),
    ...reply.details.map(({ type, json }) => `${type} ${json}`),
    ...entries(reply.trailers),
  ]);
  return [...sent, ...received];
}

/** `orders.test:443 in staging`. Empty for a request that never got an address. */
export function describeServer({ server, environment }: RunResult): string {
  return server && environment ? `${server} in ${environment}` : (server ?? "");
}

/** How many results came to each outcome. A run keeps this, and not its results. */
export type Tally = Record<RunResult["outcome"], number>;

export const emptyTally = (): Tally => ({ passed: 0, failed: 0, error: 0, skipped: 0 });

export function addResult(tally: Tally, { outcome, row }: RunResult): void {
  tally[outcome] += row?.last === undefined ? 1 : row.last - row.number + 1;
}

export const totalOf = ({ passed, failed, error, skipped }: Tally): number =>
  passed + failed + error + skipped;

/** `3 passed, 1 failed, 2 skipped`. */
export function summarize({ passed, failed, error, skipped }: Tally): string {
  return Object.entries({ passed, failed: failed + error, skipped })
    .filter(([word, number]) => number > 0 || word === "passed")
    .map(([word, number]) => `${digits(number)} ${word}`)
    .join(", ");
}
