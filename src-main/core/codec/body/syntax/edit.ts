// Changes to a JSON text that touch nothing but what they must, so comments and layout stay.
import { type Container, type Edit, entriesOf, type Span } from "./tree.ts";

const TO_COMMA = /(?:\s|\/\/[^\r\n]*[\r\n]|\/\*(?:(?!\*\/)[^])*\*\/)*,/y;
const TRAILING_COMMENTS = /(?:[ \t]*(?:\/\/[^\r\n]*|\/\*(?:(?!\*\/)[^\r\n])*\*\/))*/y;
const INDENT = "  ";

export function applyEdits(text: string, edits: readonly Edit[]): string {
  let [result, at] = ["", 0];
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(at, edit.start) + edit.text;
    at = edit.end;
  }
  return result + text.slice(at);
}

const inserting = (at: number, text: string): Edit => ({ start: at, end: at, text });
const lineStart = (text: string, at: number): number =>
  at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1;
const startsLine = (text: string, at: number): boolean =>
  text.slice(lineStart(text, at), at).trim() === "";

export function lineBreakOf(text: string): string {
  return text[text.indexOf("\n") - 1] === "\r" ? "\r\n" : "\n";
}

function endOfMatch(pattern: RegExp, text: string, from: number): number | undefined {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

function indentAt(text: string, at: number): string {
  const start = lineStart(text, at);
  return text.slice(start, endOfMatch(/[ \t]*/y, text, start));
}

function indented(text: string, value: string, indent: string): string {
  return value.replace(/\r?\n/g, lineBreakOf(text) + indent);
}

/** A value of several lines takes the indent of the line that it starts on. */
export function replaceValue(text: string, { start, end }: Span, value: string): Edit[] {
  return [{ start, end, text: indented(text, value, indentAt(text, start)) }];
}

/** Adds a member or an item, before the one at `index` or else last. */
export function insertEntry(
  text: string,
  into: Container,
  entry: string,
  index = Infinity,
): Edit[] {
  const entries = entriesOf(into);
  const newline = lineBreakOf(text);
  const previous = entries[Math.min(index, entries.length) - 1];
  const neighbour = previous ?? entries[0];
  if (neighbour === undefined) {
    const outer = indentAt(text, into.start);
    const start = into.start + text.slice(into.start, into.end - 1).trimEnd().length;
    const line = outer + INDENT + indented(text, entry, outer + INDENT);
    return [{ start, end: into.end - 1, text: newline + line + newline + outer }];
  }
  const indent = indentAt(text, neighbour.start);
  const content = indented(text, entry, indent);
  if (!startsLine(text, neighbour.start)) {
    return [
      previous
        ? inserting(previous.end, `, ${content}`)
        : inserting(neighbour.start, `${content}, `),
    ];
  }
  const comma = previous ? endOfMatch(TO_COMMA, text, previous.end) : into.start + 1;
  const from = comma ?? neighbour.end;
  const at = endOfMatch(TRAILING_COMMENTS, text, from) ?? from;
  const line = newline + indent + content;
  return comma === undefined
    ? [inserting(from, ","), inserting(at, line)]
    : [inserting(at, `${line},`)];
}

/** A span with the spaces after it, or with its lines when it has them to itself. */
function withRoom(text: string, { start, end }: Span): Edit {
  const lineEnd = endOfMatch(/[ \t]*\r?\n/y, text, end);
  if (lineEnd !== undefined && startsLine(text, start)) {
    return { start: lineStart(text, start), end: lineEnd, text: "" };
  }
  return { start, end: endOfMatch(/[ \t]*/y, text, end) ?? end, text: "" };
}

/** Removes a member or an item, and its comma. The comments around it stay. */
export function removeEntry(text: string, from: Container, index: number): Edit[] {
  const entries = entriesOf(from);
  const entry = entries[index];
  if (entry === undefined) return [];
  const isBlank = (start: number, end: number): boolean => /^[\s,]*$/.test(text.slice(start, end));
  const inside = { start: from.start + 1, end: from.end - 1 };
  if (
    entries.length === 1 &&
    from.closed &&
    isBlank(inside.start, entry.start) &&
    isBlank(entry.end, inside.end)
  ) {
    return [{ ...inside, text: "" }];
  }
  const own = endOfMatch(TO_COMMA, text, entry.end);
  if (own !== undefined && isBlank(entry.end, own))
    return [withRoom(text, { start: entry.start, end: own })];
  const previous = own === undefined ? entries[index - 1] : undefined;
  if (
    previous &&
    isBlank(previous.end, entry.start) &&
    endOfMatch(/[ \t]*\//y, text, entry.end) === undefined
  ) {
    return [{ start: previous.end, end: entry.end, text: "" }];
  }
  const comma = own ?? (previous && endOfMatch(TO_COMMA, text, previous.end));
  const commas = comma === undefined ? [] : [{ start: comma - 1, end: comma, text: "" }];
  return [...commas, withRoom(text, entry)];
}

/** An entry with the comment lines right above it, and the comment that ends its line. */
function withComments(text: string, entry: Span): { body: Span; note?: Span } {
  if (!startsLine(text, entry.start)) return { body: entry };
  let { start } = entry;
  for (let line = lineStart(text, start); line > 0;) {
    const above = lineStart(text, line - 1);
    if (!/^\s*\/\/(?!.*\*\/)/.test(text.slice(above, line))) break;
    start = above + indentAt(text, above).length;
    line = above;
  }
  const from = endOfMatch(/[ \t]*,?/y, text, entry.end) ?? entry.end;
  const end = endOfMatch(TRAILING_COMMENTS, text, from) ?? from;
  const endsLine = endOfMatch(/[ \t]*(?:\r?\n|$)/y, text, end) !== undefined;
  const noteStart = text[from - 1] === "," ? from : entry.end;
  return {
    body: { start, end: entry.end },
    note: endsLine ? { start: noteStart, end } : undefined,
  };
}

/** Exchanges two entries. Each takes its own comments along. */
export function swapEntries(text: string, first: Span, second: Span): Edit[] {
  const exchange = (a: Span, b: Span): Edit[] => [
    { start: a.start, end: a.end, text: text.slice(b.start, b.end) },
    { start: b.start, end: b.end, text: text.slice(a.start, a.end) },
  ];
  const [a, b] = [withComments(text, first), withComments(text, second)];
  if (!a.note || !b.note) return exchange(first, second);
  return [...exchange(a.body, b.body), ...exchange(a.note, b.note)];
}

/** The one edit that turns a text into another, and leaves alone what both start and end with. */
export function editBetween(before: string, after: string): Edit {
  const shorter = Math.min(before.length, after.length);
  const isInside = (at: number): boolean =>
    /^(\r\n|[\ud800-\udbff][\udc00-\udfff])$/.test(before.slice(at - 1, at + 1));
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === after[head]) head++;
  if (isInside(head)) head--;
  while (tail < shorter - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  if (isInside(before.length - tail)) tail--;
  return { start: head, end: before.length - tail, text: after.slice(head, after.length - tail) };
}

/** Removes one of the values that follow one another in a text. */
export function removeRoot(text: string, { start, end }: Span): Edit[] {
  return [withRoom(text, { start, end: endOfMatch(/[ \t]*,/y, text, end) ?? end })];
}

export function appendRoot(text: string, value: string): Edit[] {
  const newline = lineBreakOf(text);
  const line = indented(text, value, "");
  return [
    inserting(
      text.length,
      text === "" ? line : text.endsWith("\n") ? line + newline : newline + line,
    ),
  ];
}
