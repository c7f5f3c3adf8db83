import type { DescMessage, Registry } from "@bufbuild/protobuf";
import type { ErrorReport } from "../../errors.ts";
import { nearestNames } from "../../suggest.ts";
import { removeEntry } from "./syntax/edit.ts";
import {
  excerpt,
  type Fault,
  type Language,
  type Leaf,
  type Member,
  type Node,
  type ObjectNode,
  type QuickFix,
  replacing,
  type Span,
} from "./syntax/tree.ts";
import type { Writer } from "./writer.ts";

/**
 * Gives the records for a member that is keyed by field number. With it, a body may also hold all
 * else that the printer writes for faulty bytes, so that any decoded message can be encoded again.
 */
export type Numbered = (keyOffset: number, type: DescMessage | undefined) => Uint8Array;

/** A `{"file": …}` in a body. */
export interface NamedFile extends Span {
  path: string;
}

/** The value of a bytes field in JSON, and what it comes to. */
export interface BytesValue {
  node: Node;
  bytes: Uint8Array;
}

/** The state of one walk over a body, which checks it and encodes it at once. */
export interface Job {
  text: string;
  language: Language;
  registry: Registry;
  out: Writer;
  faults: Fault[];
  bareTypeNames: boolean;
  numbered: Numbered | undefined;
  /** Whether to note warnings and deprecated fields, which only an editor shows. */
  advise: boolean;
  /** Whether to note the values that are not sent as they read. */
  notesChanges: boolean;
  /** The strings that stand for a number which JSON cannot write, by where they start. */
  quotedNumbers: ReadonlySet<number> | undefined;
  bytesValues: BytesValue[] | undefined;
  /** The files that have been read, by where the body names them. Absent if it may name none. */
  files: ReadonlyMap<number, Uint8Array | ErrorReport> | undefined;
  wantedFiles: NamedFile[];
  /** What the server may be able to describe. */
  wantedTypes: string[];
  wantedExtensions: string[];
}

/** For each level of fault. A body of a million wrong values is no more helped by a million marks. */
export const MOST_FAULTS = 200;

/** Thrown to end a walk that has found enough errors. */
export const ENOUGH: Error = new Error("enough faults");

export function refuse(
  job: Job,
  { start, end }: Span,
  message: string,
  fix?: string,
  quickFixes?: QuickFix[],
): void {
  const count = job.faults.push({ start, end, level: "error", message, fix, quickFixes });
  if (count >= 2 * MOST_FAULTS) throw ENOUGH;
}

export function advise(
  job: Job,
  level: "warning" | "deprecated",
  { start, end }: Span,
  message: string,
): void {
  if (job.advise && job.faults.length < MOST_FAULTS)
    job.faults.push({ start, end, level, message });
}

/** Notes a value that is sent, but not as it reads. Every front end passes this on. */
export function warnOfChange(
  job: Job,
  { start, end }: Span,
  message: string,
  fix?: string,
  quickFixes?: QuickFix[],
): void {
  if (job.notesChanges && job.faults.length < MOST_FAULTS)
    job.faults.push({ start, end, level: "warning", message, fix, quickFixes });
}

/** A value as a message names it. */
export function shown(job: Job, node: Node): string {
  if (node.kind === "object") return "an object";
  return node.kind === "array" ? "a list" : excerpt(job.text.slice(node.start, node.end));
}

/** Refuses a value of the wrong kind. `cure` is the text that was plainly meant. */
export function mismatch(
  job: Job,
  node: Node,
  subject: string,
  wanted: string,
  cure?: string,
): void {
  const message = `${subject} takes ${wanted}, not ${shown(job, node)}.`;
  if (cure === undefined) return refuse(job, node, message);
  const quick = replacing(node, cure, `Change to ${excerpt(cure)}`);
  refuse(job, node, message, `Write ${excerpt(cure)}.`, [quick]);
}

export function removal(job: Job, object: ObjectNode, member: Member): QuickFix {
  const edits = removeEntry(job.text, object, object.members.indexOf(member));
  return { title: `Remove ${excerpt(member.key.text)}`, edits };
}

/** Refuses a name that is none of those known, and offers the nearest. */
export function misnamed(
  job: Job,
  leaf: Leaf,
  message: string,
  known: { near?: string[]; all: string[]; are: string },
  more: QuickFix[] = [],
): void {
  const near = known.near ?? nearestNames(leaf.text, known.all);
  const spelt = (name: string): string => (job.language === "json" ? JSON.stringify(name) : name);
  const some = known.all.slice(0, 12).join(", ") + (known.all.length > 12 ? ", …" : ".");
  const others =
    known.all.length === 0 ? `It has no ${known.are}.` : `Its ${known.are} are ${some}`;
  const fix =
    near.length > 0 ? `Did you mean ${near.map((name) => `"${name}"`).join(" or ")}?` : others;
  refuse(job, leaf, message, fix, [...near.map((name) => replacing(leaf, spelt(name))), ...more]);
}
