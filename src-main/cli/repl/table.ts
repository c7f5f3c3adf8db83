import { safeLine } from "../safe-text.ts";

/** Rows in a box of ASCII lines, under a heading. */
export function formatTable(heading: string[], rows: string[][]): string {
  const cells = [heading, ...rows].map((row) => row.map(safeLine));
  const widths = heading.map((_, column) =>
    cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  const rule = `+${widths.map((width) => "-".repeat(width + 2)).join("+")}+`;
  const [first = "", ...rest] = cells.map(
    (row) => `| ${widths.map((width, column) => (row[column] ?? "").padEnd(width)).join(" | ")} |`,
  );
  return [rule, first, rule, ...rest, ...(rest.length > 0 ? [rule] : [])].join("\n");
}
