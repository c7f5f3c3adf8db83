import { basename } from "node:path";
import type { ImportRoot, Schema, SchemaNote, SchemaSource } from "../../core/schema/schema.ts";
import type { RequestSettings } from "../../core/settings.ts";
import { shownServices } from "./tree.ts";

export interface SchemaSummary extends Pick<SchemaSource, "reflection" | "offline" | "fileCount"> {
  /** Differs for each schema, and for each load of one. */
  revision: number;
  serviceCount: number;
  /** The last part of each path that was opened. */
  names: string[];
  importRoots: ImportRoot[];
  /** Errors first. */
  notes: SchemaNote[];
  noteCount: number;
  errorCount: number;
}

const revisions = new WeakMap<Schema, number>();
// An engine that is started again must not repeat the numbers of the one before.
let lastRevision = Date.now();

/** A restricted page learns no path of this machine. */
export async function summarize(
  schema: Schema,
  settings: RequestSettings,
  restricted: boolean,
): Promise<SchemaSummary> {
  const services = await shownServices(schema);
  if (!revisions.has(schema)) revisions.set(schema, ++lastRevision);
  const undescribed = services.flatMap(({ problem }): SchemaNote[] =>
    problem ? [{ level: "error", message: problem.message, fix: problem.fix }] : [],
  );
  const all = [...undescribed, ...(restricted ? [] : schema.notes())];
  const errors = all.filter(({ level }) => level === "error");
  const { reflection, offline, fileCount, importRoots } = schema.source;
  const { protos = [], protosets = [] } = settings.schema ?? {};
  return {
    revision: revisions.get(schema) ?? 0,
    reflection,
    offline,
    fileCount,
    serviceCount: services.length,
    names: restricted ? [] : [...protos, ...protosets].map((path) => basename(path)),
    importRoots: restricted ? [] : importRoots,
    notes: [...errors, ...all.filter(({ level }) => level === "note")],
    noteCount: all.length,
    errorCount: errors.length,
  };
}
