import { parentOf } from "./files/layout.ts";
import { describeFailure, type RunResult } from "./run-result.ts";

const ENTITIES: Record<string, string> = { "&": "amp", "<": "lt", ">": "gt", '"': "quot" };
/** XML 1.0 cannot hold these, not even escaped. */
const FORBIDDEN = /(?![\t\n\r])[\p{Cc}\p{Cs}\ufffe\uffff]/gu;

function escape(text: string): string {
  return text.replace(FORBIDDEN, "\ufffd").replace(/[&<>"]/g, (mark) => `&${ENTITIES[mark]};`);
}

const seconds = (results: RunResult[]): string =>
  (results.reduce((sum, result) => sum + result.milliseconds, 0) / 1000).toFixed(3);

function totals(results: RunResult[]): string {
  const count = (outcome: RunResult["outcome"]): number =>
    results.filter((result) => result.outcome === outcome).length;
  return `tests="${results.length}" failures="${count("failed")}" errors="${count("error")}" skipped="${count("skipped")}" time="${seconds(results)}"`;
}

function properties({ server, environment }: RunResult): string[] {
  const known = Object.entries({ server, environment }).flatMap(([name, value]) =>
    value ? `<property name="${name}" value="${escape(value)}"/>` : [],
  );
  return known.length > 0 ? [`<properties>${known.join("")}</properties>`] : [];
}

function fault(result: RunResult): string[] {
  if (result.outcome === "passed") return [];
  const lines = describeFailure(result);
  const tag = result.outcome === "failed" ? "failure" : "error";
  return [`<${tag} message="${escape(lines[0] ?? "")}">${escape(lines.join("\n"))}</${tag}>`];
}

function testCase(result: RunResult): string {
  const { name, path, outcome } = result;
  const start = `    <testcase name="${escape(name)}" classname="${escape(parentOf(path))}" file="${escape(path)}" time="${seconds([result])}"`;
  if (outcome === "skipped") return `${start}><skipped/></testcase>`;
  const inside = [...properties(result), ...fault(result)].map((line) => `\n      ${line}`);
  return inside.length > 0 ? `${start}>${inside.join("")}\n    </testcase>` : `${start}/>`;
}

/** A run as JUnit XML, with one suite for each folder. */
export function junitReport(results: RunResult[]): string {
  const suites = new Map<string, RunResult[]>();
  for (const result of results) {
    const suite = suites.get(parentOf(result.path)) ?? [];
    suite.push(result);
    suites.set(parentOf(result.path), suite);
  }
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="wirecall" ${totals(results)}>`,
    ...[...suites].flatMap(([folder, members]) => [
      `  <testsuite name="${escape(folder)}" ${totals(members)}>`,
      ...members.map(testCase),
      "  </testsuite>",
    ]),
    "</testsuites>",
    "",
  ].join("\n");
}
