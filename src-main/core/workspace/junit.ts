// A run as JUnit XML, in parts, so that no report has to be held whole.
import { parentOf } from "./files/layout.ts";
import { describeExchange, describeFailure, type RunResult } from "./run-result.ts";
import { type Tally, totalOf, withRow } from "./run-result.ts";

export interface Totals {
  tally: Tally;
  milliseconds: number;
}

const ENTITIES: Record<string, string> = { "&": "amp", "<": "lt", ">": "gt", '"': "quot" };
/** XML 1.0 cannot hold these, not even escaped. */
const FORBIDDEN = /(?![\t\n\r])[\p{Cc}\p{Cs}\ufffe\uffff]/gu;

function escape(text: string): string {
  return text.replace(FORBIDDEN, "\ufffd").replace(/[&<>"]/g, (mark) => `&${ENTITIES[mark]};`);
}

const seconds = (milliseconds: number): string => (milliseconds / 1000).toFixed(3);

function totals({ tally, milliseconds }: Totals): string {
  return `tests="${totalOf(tally)}" failures="${tally.failed}" errors="${tally.error}" skipped="${tally.skipped}" time="${seconds(milliseconds)}"`;
}

function properties({ server, environment, row }: RunResult): string[] {
  const data = row?.line === undefined ? undefined : `${row.file}:${row.line}`;
  const known = Object.entries({ server, environment, data }).flatMap(([name, value]) =>
    value ? `<property name="${name}" value="${escape(value)}"/>` : [],
  );
  return known.length > 0 ? [`<properties>${known.join("")}</properties>`] : [];
}

function fault(result: RunResult): string[] {
  if (result.outcome === "passed") return [];
  const lines = describeFailure(result);
  const tag = result.outcome === "failed" ? "failure" : "error";
  const exchange = result.exchange ? describeExchange(result.exchange).join("\n") : "";
  return [
    `<${tag} message="${escape(lines[0] ?? "")}">${escape(lines.join("\n"))}</${tag}>`,
    ...(exchange ? [`<system-out>${escape(exchange)}</system-out>`] : []),
  ];
}

/** There is one suite for each folder. */
export const suiteOf = ({ path }: RunResult): string => parentOf(path);

export function junitCase(result: RunResult): string {
  const { name, path, outcome, milliseconds } = result;
  const start = `    <testcase name="${escape(withRow(name, result))}" classname="${escape(suiteOf(result))}" file="${escape(path)}" time="${seconds(milliseconds)}"`;
  if (outcome === "skipped") return `${start}><skipped/></testcase>\n`;
  const inside = [...properties(result), ...fault(result)].map((line) => `\n      ${line}`);
  return inside.length > 0 ? `${start}>${inside.join("")}\n    </testcase>\n` : `${start}/>\n`;
}

/** The whole report, around the cases of each suite. */
export function* junitReport<Part>(
  all: Totals,
  suites: Iterable<[name: string, suite: Totals & { cases(): Iterable<Part> }]>,
): Generator<string | Part> {
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="wirecall" ${totals(all)}>\n`;
  for (const [name, suite] of suites) {
    yield `  <testsuite name="${escape(name)}" ${totals(suite)}>\n`;
    yield* suite.cases();
    yield "  </testsuite>\n";
  }
  yield "</testsuites>\n";
}
