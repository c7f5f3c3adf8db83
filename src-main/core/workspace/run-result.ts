// What running one saved request came to. Pure, so that window and terminal word it alike.
import type { CheckResult } from "../client/result.ts";
import { type ErrorReport, formatPlace } from "../errors.ts";
import { plural } from "../text.ts";

export interface RunResult {
  path: string;
  name: string;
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
}

export function describeReport({ place, message, fix }: ErrorReport): string[] {
  const where = place ? formatPlace(place) : "";
  return [where ? `${where}: ${message}` : message, ...(fix ? [fix] : [])];
}

/** Why a request did not pass, as lines: each expression, with its actual values below it. */
export function describeFailure({ error, checks }: RunResult): string[] {
  if (error) return describeReport(error);
  return checks
    .filter((check) => !check.passed)
    .flatMap(({ capture, expression, error: reason, actual }) => [
      capture === undefined ? `expected ${expression}` : `capture ${capture}: ${expression}`,
      ...(reason === undefined ? [] : [`  ${reason}`]),
      ...actual.map((part) => `  ${part.expression} is ${part.value}`),
    ]);
}

/** `orders.test:443 in staging`. Empty for a request that never got an address. */
export function describeServer({ server, environment }: RunResult): string {
  return server && environment ? `${server} in ${environment}` : (server ?? "");
}

/** The servers of a run in their order, each with how many requests were for it. */
export function describeServers(results: RunResult[]): string[] {
  const counts = new Map<string, number>();
  for (const server of results.map(describeServer).filter(Boolean))
    counts.set(server, (counts.get(server) ?? 0) + 1);
  return [...counts].map(([server, count]) => `Server ${server}: ${plural(count, "request")}`);
}

/** `3 passed, 1 failed, 2 skipped`. */
export function summarize(results: RunResult[]): string {
  const count = (...outcomes: RunResult["outcome"][]): number =>
    results.filter((result) => outcomes.includes(result.outcome)).length;
  const parts = {
    passed: count("passed"),
    failed: count("failed", "error"),
    skipped: count("skipped"),
  };
  return Object.entries(parts)
    .filter(([word, number]) => number > 0 || word === "passed")
    .map(([word, number]) => `${number.toLocaleString("en-US")} ${word}`)
    .join(", ");
}
