import { locationAt, type SourceLocation } from "../comments.ts";
import type { PrintContext } from "./context.ts";

export const WIDTH = 100;

/** A declaration's text, with its comments. */
export interface Piece {
  text: string;
  location?: SourceLocation;
}

export function indent(text: string): string {
  return text.replace(/(^|\n)(?=[^\n])/g, "$1  ");
}

export function quote(text: string): string {
  const escaped = text.replace(/["\\]/g, "\\$&").replace(/[\0-\x1f\x7f]/g, (char) => {
    return char === "\n" ? "\\n" : `\\${char.charCodeAt(0).toString(8).padStart(3, "0")}`;
  });
  return `"${escaped}"`;
}

function commentLines(comment: string): string[] {
  if (comment === "") return [];
  return comment
    .replace(/\r?\n$/, "")
    .split(/\r\n|[\r\n\u2028\u2029]/)
    .map((line) => `//${line.replace(/(?!\t)\p{Cc}/gu, " ")}`.trimEnd());
}

/** Sets a declaration among the comments that stood at its source path. */
export function commented(text: string, path: number[], context: PrintContext): Piece {
  const location = locationAt(context.file, path);
  if (!location) return { text };
  const leading = commentLines(location.leading);
  const detached = location.detached.flatMap((comment) => [...commentLines(comment), ""]);
  const trailing = commentLines(location.trailing);
  const lines = text.split("\n");
  // A block's trailing comment follows its opening brace.
  const isBlock = lines.length > 1 && text.endsWith("}");
  const at = isBlock ? lines.findIndex((line) => /^\S.*\{$/.test(line)) : lines.length - 1;
  if (trailing.length === 1) lines[at] += ` ${trailing[0]}`;
  else if (trailing.length > 1) {
    lines.splice(at + 1, 0, ...(isBlock ? [...trailing.map(indent), ""] : trailing));
  }
  return { text: [...detached, ...leading, ...lines].join("\n"), location };
}

/** One-line declarations stand together, and longer ones apart. */
function joinPieces(texts: string[]): string {
  const isTall = (text: string | undefined): boolean => !!text?.includes("\n");
  const gap = (index: number): string =>
    isTall(texts[index]) || isTall(texts[index - 1]) ? "\n\n" : "\n";
  return texts.map((text, index) => (index === 0 ? text : gap(index) + text)).join("");
}

export function block(head: string, options: string[], members: Piece[]): string {
  const body = [
    options.map((option) => `option ${option};`).join("\n"),
    joinPieces(members.map(({ text }) => text)),
  ].filter(Boolean);
  return body.length === 0 ? `${head} {}` : `${head} {\n${indent(body.join("\n\n"))}\n}`;
}

/** `head [a = 1, b = 2]`, with an option a line when that is too long. */
export function withOptions(head: string, options: string[]): string {
  if (options.length === 0) return head;
  const inline = `${head} [${options.join(", ")}]`;
  if (options.length === 1 || (inline.length < WIDTH - 4 && !inline.includes("\n"))) return inline;
  return `${head} [\n${indent(options.join(",\n"))}\n]`;
}

/** In the order of the source, if that is known for all of them. */
export function inSourceOrder<T extends Piece>(pieces: T[]): T[] {
  if (pieces.some(({ location }) => !location)) return pieces;
  return pieces.toSorted(
    ({ location: a }, { location: b }) => (a && b && (a.line - b.line || a.column - b.column)) ?? 0,
  );
}
