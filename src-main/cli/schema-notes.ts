import { basename } from "node:path";
import { formatPlace } from "../core/errors.ts";
import type { SchemaNote } from "../core/schema/schema.ts";
import { plural } from "../core/text.ts";
import { note, warn } from "./output.ts";
import { safeLine } from "./safe-text.ts";

const MOST_NOTES = 10;
const told = new Set<string>();

function formatNote({ place, message, fix }: Omit<SchemaNote, "level">): string {
  const text = fix ? `${message} ${fix}` : message;
  const isNamed = place?.line === undefined && message.includes(basename(place?.file ?? ""));
  return !place || isNamed ? text : `${formatPlace(place)}: ${text}`;
}

/** Warns of the worst causes that were not told yet. */
export function printNotes(notes: SchemaNote[]): void {
  const fresh = notes.filter((each) => !told.has(formatNote(each)));
  for (const each of fresh) told.add(formatNote(each));
  for (const each of fresh.slice(0, MOST_NOTES)) {
    if (each.level === "error") warn(formatNote(each));
    else note(`Note: ${formatNote(each)}`, "dim");
  }
  const more = fresh.length - MOST_NOTES;
  const how = '"wirecall list --problems" with the same schema';
  if (more > 0) note(`And ${plural(more, "more cause")}. See all by ${how}.`);
  else if (fresh.some(({ level, effects = [] }) => level === "error" && effects.length > 2)) {
    note(`See each place by ${how}.`, "dim");
  }
}

/** Every cause, with its knock-ons beneath it. They count as told. */
export function listNotes(notes: SchemaNote[]): string {
  const lines = notes.flatMap((each) => {
    told.add(formatNote(each));
    const effects = (each.effects ?? []).map((effect) => `  ${formatNote(effect)}`);
    return [`${each.level === "error" ? "Problem" : "Note"}: ${formatNote(each)}`, ...effects];
  });
  return lines.map(safeLine).join("\n");
}
