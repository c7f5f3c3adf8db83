import { placeAt, plural } from "../../text.ts";
import { listNames } from "../catalog/names.ts";
import type { SchemaNote } from "../schema.ts";
import { BAD_IMPORT, type Complaint, DUPLICATE } from "./batch.ts";
import type { Source } from "./graph.ts";

const UNDEFINED_TYPE = /^"([\w.]+)" (is not defined|is resolved to)/;

function importFix({ uncached }: Source): string {
  return uncached.length > 0
    ? `Run \`buf dep update\` and \`buf build\` to fetch ${listNames(uncached)}, or add an import path.`
    : "Add the folder that holds it as an import path (-I).";
}

/** The one thing worth saying about a file: why it was skipped, or what it loaded without. */
export function noteOnSource(
  source: Source,
  compiled: boolean,
  complaints: Complaint[],
): SchemaNote | undefined {
  const at = ({ line, column }: Partial<Complaint> = {}): SchemaNote["place"] => ({
    file: source.path,
    line,
    column,
  });
  const missing = source.imports.filter(({ target }) => !target);
  const lost = missing[0] && {
    lead: `Cannot find the import ${listNames(missing.map(({ name }) => name))}`,
    place: at(placeAt(source.text, missing[0].start)),
  };

  if (compiled) {
    const clash = complaints.find(({ message }) => DUPLICATE.test(message));
    const names = complaints.flatMap(({ message }) => DUPLICATE.exec(message)?.[1] ?? []);
    if (clash) {
      const name = names.reduce((a, b) => (b.length < a.length ? b : a));
      const other = DUPLICATE.exec(clash.message)?.[2];
      const message = `${name} is also declared in ${other}. Each file keeps its own, and the name alone means the first.`;
      return { level: "note", message, place: at(clash) };
    }
    if (source.text.trim() === "")
      return { level: "note", message: `${source.name} is empty.`, place: at() };
    if (!lost) return undefined;
    const message = `${lost.lead}. No type is missing, so the file is loaded without the options from there.`;
    return { level: "note", message, place: lost.place };
  }

  const [first] = complaints;
  const type = first && UNDEFINED_TYPE.exec(first.message)?.[1];
  if (lost && type) {
    const message = `${lost.lead}, so ${type} is not defined.`;
    return { level: "error", message, fix: importFix(source), place: lost.place };
  }
  const imported = first && BAD_IMPORT.exec(first.message)?.[1];
  const message = imported
    ? `It imports ${imported}, which did not load.`
    : (first?.message ?? "It did not compile.")
        .replace(/^File recursively imports itself: (.*)/, "The imports form a cycle: $1.")
        .replace(
          /^Interpreting non ascii.*/,
          "Only ASCII may stand outside strings and comments. Is it a curly quote?",
        );
  return { level: "error", message, place: at(first) };
}

/** A whole tree may lack one import. That is said once, at the first file. */
export function mergeNotes(notes: SchemaNote[]): SchemaNote[] {
  const alike = new Map<unknown, { first: SchemaNote; others: number }>();
  for (const note of notes) {
    const key = note.level === "note" ? note.message : note;
    const known = alike.get(key);
    if (known) known.others++;
    else alike.set(key, { first: note, others: 0 });
  }
  return [...alike.values()].map(({ first, others }) =>
    others === 0
      ? first
      : {
          ...first,
          message: `${first.message} The same goes for ${plural(others, "other file")}.`,
        },
  );
}
