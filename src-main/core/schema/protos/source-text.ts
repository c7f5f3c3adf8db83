// The little that is read from .proto text before protoc sees it. Edits keep every line in place.

export interface Span {
  start: number;
  end: number;
}

/** Its span is the whole statement. */
export interface ImportStatement extends Span {
  name: string;
  /** `public`, `weak` or `option`. */
  modifier?: string;
}

const COMMENT = String.raw`//[^\n]*|/\*[^]*?(?:\*/|$)`;
const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
const GAP = String.raw`(?:\s|//[^\n]*\n|/\*(?:[^*]|\*(?!/))*\*/)*`;
const HEADER = new RegExp(
  String.raw`${COMMENT}|${STRING}|\bimport\b${GAP}(?:(public|weak|option)\b${GAP})?(${STRING})${GAP};|\bpackage\s+([\w.]+)\s*;`,
  "g",
);
const ODD_SPACE = String.raw`[\u00a0\u2000-\u200b\u202f\u3000\ufeff]`;
const TOKEN = new RegExp(String.raw`${COMMENT}|(${STRING}|[\w.]+|\S)`, "g");

export function scanHeader(text: string): { package: string; imports: ImportStatement[] } {
  const imports: ImportStatement[] = [];
  let packageName = "";
  for (const { 0: statement, 1: modifier, 2: quoted, 3: name, index } of text.matchAll(HEADER)) {
    if (name) packageName ||= name;
    if (!quoted) continue;
    const path = quoted.slice(1, -1).replace(/\\+/g, "/");
    imports.push({ name: path, modifier, start: index, end: index + statement.length });
  }
  return { package: packageName, imports };
}

export function topLevelMessages(text: string): string[] {
  const names: string[] = [];
  let [depth, previous] = [0, ""];
  for (const [, token] of text.matchAll(TOKEN)) {
    if (token === undefined) continue;
    if (token === "{") depth++;
    else if (token === "}") depth--;
    else if (depth === 0 && previous === "message") names.push(token);
    previous = token;
  }
  return names;
}

/** Text pasted from a web page or a document brings spaces that protoc takes for letters. */
export function plainSpaces(text: string): string {
  if (!new RegExp(ODD_SPACE).test(text)) return text;
  const pattern = new RegExp(`${COMMENT}|${STRING}|(${ODD_SPACE})`, "g");
  return text.replace(pattern, (whole, space?: string) => (space ? " " : whole));
}

export function tokensOf(text: string): (Span & { text: string })[] {
  const tokens = [];
  for (const { 1: token, index } of text.matchAll(TOKEN)) {
    if (token !== undefined) tokens.push({ text: token, start: index, end: index + token.length });
  }
  return tokens;
}

/** Puts `text` in a span's place, padded so that what follows keeps its line, and its column if it can. */
export interface Edit extends Span {
  text?: string;
}

/** An edit inside an earlier one is passed by. */
export function applyEdits(text: string, edits: Edit[]): string {
  let result = "";
  let done = 0;
  for (const { start, end, text: put = "" } of edits.toSorted((a, b) => a.start - b.start)) {
    if (start < done) continue;
    const padding = text.slice(start, end).replace(/[^\n]/g, " ");
    result +=
      text.slice(done, start) + put + padding.replace(new RegExp(`^ {0,${put.length}}`), "");
    done = end;
  }
  return result + text.slice(done);
}

/** Points each import at the name that `nameOf` gives, and removes those that it gives none. */
export function importEdits<T extends ImportStatement>(
  imports: T[],
  nameOf: (statement: T) => string | undefined,
): Edit[] {
  const named = imports.map((statement) => ({ ...statement, name: nameOf(statement) }));
  return named.map((statement) => {
    const { name, modifier, start, end } = statement;
    const twins = named.filter((each) => each.name === name);
    const kept = twins.find((each) => each.modifier === "public") ?? twins[0];
    if (name === undefined || statement !== kept) return { start, end };
    return { start, end, text: `import ${modifier ? `${modifier} ` : ""}${JSON.stringify(name)};` };
  });
}
