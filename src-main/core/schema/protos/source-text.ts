// The little that is read from .proto text before protoc sees it. Edits keep every line in place.

export interface ImportStatement {
  name: string;
  /** The whole statement's offsets. */
  start: number;
  end: number;
}

const COMMENT = String.raw`//[^\n]*|/\*[^]*?(?:\*/|$)`;
const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
const GAP = String.raw`(?:\s|//[^\n]*\n|/\*(?:[^*]|\*(?!/))*\*/)*`;
const HEADER = new RegExp(
  String.raw`${COMMENT}|${STRING}|\bimport\b${GAP}(?:(?:public|weak|option)\b${GAP})?(${STRING})${GAP};|\bpackage\s+([\w.]+)\s*;`,
  "g",
);
const ODD_SPACE = String.raw`[\u00a0\u2000-\u200b\u202f\u3000\ufeff]`;
const TOKEN = new RegExp(String.raw`${COMMENT}|(${STRING}|[\w.]+|\S)`, "g");

export function scanHeader(text: string): { package: string; imports: ImportStatement[] } {
  const imports: ImportStatement[] = [];
  let packageName = "";
  for (const { 0: statement, 1: quoted, 2: name, index } of text.matchAll(HEADER)) {
    if (name) packageName ||= name;
    if (!quoted) continue;
    const path = quoted.slice(1, -1).replace(/\\+/g, "/");
    imports.push({ name: path, start: index, end: index + statement.length });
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

function blank(text: string): string {
  return text.replace(/[^\n]/g, " ");
}

/** Points each import at the name that `nameOf` gives, and removes those that it gives none. */
export function rewriteImports<T extends ImportStatement>(
  text: string,
  imports: T[],
  nameOf: (statement: T) => string | undefined,
): string {
  let result = "";
  let done = 0;
  const seen = new Set<string>();
  for (const statement of imports) {
    const name = nameOf(statement);
    const written = text.slice(statement.start, statement.end);
    result += text.slice(done, statement.start);
    done = statement.end;
    if (name === undefined || seen.has(name)) result += blank(written);
    else
      result += written.replace(new RegExp(`(${STRING})(?=${GAP};$)`), () => JSON.stringify(name));
    if (name !== undefined) seen.add(name);
  }
  return result + text.slice(done);
}

/** Blanks every use of a custom option, as a statement and in `[...]` lists. */
export function removeOptions(text: string, name: string): string {
  const tokens = [...text.matchAll(TOKEN)].filter((match) => match[1] !== undefined);
  const removed = new Set<number>();
  const at = (index: number): string | undefined => tokens[index]?.[0];
  const before = (index: number): number =>
    removed.has(index - 1) ? before(index - 1) : index - 1;

  for (let open = 0; open < tokens.length; open++) {
    if (at(open) !== "(" || at(open + 1) !== name || at(open + 2) !== ")") continue;
    const lead = before(open);
    if (!["option", "[", ","].includes(at(lead) ?? "")) continue;
    let close = open;
    for (let depth = 0; close < tokens.length; close++) {
      const token = at(close) ?? "";
      if (depth === 0 && [";", ",", "]"].includes(token)) break;
      if (token === "{") depth++;
      if (token === "}") depth--;
    }
    // An item takes one comma with it, and the only item takes the brackets.
    const first = at(lead) === "[" && at(close) === "," ? open : lead;
    const last = at(lead) === "," ? close - 1 : close;
    for (let index = first; index <= last; index++) removed.add(index);
    open = last;
  }

  let result = "";
  let done = 0;
  tokens.forEach(({ 0: token, index: offset }, index) => {
    if (!removed.has(index)) return;
    result += text.slice(done, offset) + blank(token);
    done = offset + token.length;
  });
  return result + text.slice(done);
}
