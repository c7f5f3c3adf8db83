import { placeAt, plural } from "../../text.ts";
import {
  dependencyOf,
  type FailedFile,
  type Lack,
  type LostImport,
  type Problems,
} from "../catalog/causes.ts";
import type { IndexedFile } from "../catalog/file.ts";
import { listNames } from "../catalog/names.ts";
import type { SchemaNote } from "../schema.ts";
import type { Outcome } from "./batch.ts";
import { type Complaint, CYCLE, DUPLICATE } from "./complaints.ts";
import type { Source } from "./graph.ts";
import { viewOf } from "./mend.ts";
import { outlineOf } from "./outline.ts";

function importFix({ uncached }: Source, name: string): string {
  const path = `the folder that holds ${dependencyOf(name)} as an import path (-I)`;
  return uncached.length > 0
    ? `Run \`buf dep update\` and \`buf build\` to fetch ${listNames(uncached)}, or add ${path}.`
    : `Add ${path}.`;
}

function noteAt(
  source: Source,
  level: SchemaNote["level"],
  at: Partial<Complaint>,
  message: string,
): SchemaNote {
  return { level, message, place: { file: source.path, line: at.line, column: at.column } };
}

function failedFile(source: Source, failure?: Complaint): FailedFile {
  const message = (failure?.message ?? "It did not compile.")
    .replace(CYCLE, "The imports form a cycle: $1.")
    .replace(
      /^Interpreting non ascii.*/,
      "Only ASCII may stand outside strings and comments. Is it a curly quote?",
    );
  const { types, services } = outlineOf(source);
  const note = noteAt(source, "error", failure ?? {}, message);
  return { name: source.name, note, declares: [...services, ...types] };
}

/** What a file loaded without, or in spite of, that costs no field. */
function remarksOn(
  source: Source,
  { clashes = [], options = [], enums = [] }: Outcome,
): SchemaNote[] {
  const notes: SchemaNote[] = [];
  const remark = (at: Partial<Complaint>, message: string): unknown =>
    notes.push(noteAt(source, "note", at, message));
  if (clashes[0]) {
    const names = clashes.flatMap(({ message }) => DUPLICATE.exec(message)?.[1] ?? []);
    const name = names.reduce((a, b) => (b.length < a.length ? b : a));
    const other = DUPLICATE.exec(clashes[0].message)?.[2];
    remark(
      clashes[0],
      `${name} is also declared in ${other}. Each file keeps its own, and the name alone means the first.`,
    );
  }
  for (const option of options) {
    remark(
      option,
      `${option.message.replace(/\. .*|\.?$/, ".")} The file loads without that option.`,
    );
  }
  for (const clash of enums) {
    const [, one, other] = /^Enum name (\w+) has the same name as (\w+)/.exec(clash.message) ?? [];
    remark(
      clash,
      `The enum values ${other} and ${one} are too alike for newer versions of protoc. Both load.`,
    );
  }
  for (const { name, spelling, start } of source.imports) {
    if (spelling === undefined) continue;
    remark(
      placeAt(source.text, start),
      `The import ${name} is read as ${spelling}, which differs in case.`,
    );
  }
  if (source.text.trim() === "") remark({}, `${source.name} is empty.`);
  return notes;
}

/** A whole tree may have one flaw. That is said once, at the first file. */
function mergeNotes(notes: SchemaNote[]): SchemaNote[] {
  const alike = new Map<string, SchemaNote[]>();
  for (const note of notes) alike.set(note.message, [...(alike.get(note.message) ?? []), note]);
  return [...alike.values()].flatMap(([first, ...others]) => {
    if (!first || others.length === 0) return first ?? [];
    const message = `${first.message} The same goes for ${plural(others.length, "other place")}.`;
    const effects = others.map(({ place }) => ({ place, message: "The same." }));
    return { ...first, message, effects };
  });
}

export function problemsOf(
  sources: Source[],
  outcomes: Map<string, Outcome>,
  compiled: Map<string, IndexedFile>,
): Problems {
  const failed = new Map<unknown, FailedFile>();
  for (const source of sources) {
    if (compiled.has(source.name)) continue;
    failed.set(source, failedFile(source, outcomes.get(source.name)?.failure));
  }
  const notes: SchemaNote[] = [];
  const lacks: Lack[] = [];
  for (const source of sources) {
    const file = compiled.get(source.name);
    if (!file) continue;
    const outcome = outcomes.get(source.name) ?? {};
    notes.push(...remarksOn(source, outcome));
    const { lost } = viewOf(source, ({ target }) => failed.has(target));
    const imports = lost.map(([holder, { name, target, start }]): LostImport => ({
      name,
      place: { file: holder.path, ...placeAt(holder.text, start) },
      fix: importFix(holder, name),
      failed: failed.get(target),
    }));
    const uses = (outcome.uses ?? []).map(({ line, column, ...use }) => ({
      ...use,
      place: { file: source.path, line, column },
    }));
    const fix = "Correct the name, or import the file that declares it.";
    if (imports.length + uses.length > 0) lacks.push({ file, imports, uses, fix });
  }
  return { notes: mergeNotes(notes), failed: [...failed.values()], lacks };
}
