import { plural } from "#main/core/text.ts";
import type { SchemaSummary } from "#main/engine/schema/summary.ts";

export function savedTime(time: number): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** `reflection, 3 services`, `protos, 14 files`. */
export function sourceText(summary: SchemaSummary): string {
  const { reflection, offline, names, fileCount, serviceCount } = summary;
  const server = offline ? "saved copy" : reflection && "reflection";
  const files = names.length > 1 ? plural(names.length, "source") : names[0];
  const count = server || !files ? plural(serviceCount, "service") : plural(fileCount, "file");
  return [[server, files].filter(Boolean).join(" and "), count].filter(Boolean).join(", ");
}

export function notesText({ errorCount, noteCount }: SchemaSummary): string {
  if (errorCount > 0) return plural(errorCount, "problem");
  return noteCount > 0 ? plural(noteCount, "note") : "";
}
