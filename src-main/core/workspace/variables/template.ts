// Finds and fills `{{variables}}`. Pure, so that the window marks exactly what a call replaces.

/** How a text quotes: not at all, as JSON, as protobuf's text format, or as CEL. */
export type Syntax = "plain" | "json" | "text" | "cel";

export interface Use {
  /** Of a computed value, all that stands between the braces. */
  name: string;
  /** The CEL of a computed value, `{{= 6 * 7}}`. */
  expression?: string;
  start: number;
  end: number;
  /** The quote of the string that it stands in. */
  quote?: string;
}

/** The built-in variable that stands for a literal `{{`. */
export const BRACES = "$braces";

const NAME = String.raw`[$\p{L}_][\p{L}\p{N}_.$-]*`;
const VARIABLE = String.raw`\{\{(?:[ \t]*(${NAME})[ \t]*\}\}|[ \t]*=)`;
/** Matches a variable, the start of a computed value, or what else changes the meaning of the rest. */
const MARKS: Record<Syntax, string> = {
  plain: VARIABLE,
  json: String.raw`${VARIABLE}|\\.|["\n]|//|/\*|\*/`,
  text: String.raw`${VARIABLE}|\\.|["'\n#]`,
  cel: String.raw`${VARIABLE}|\\.|["'\n]|//`,
};
const COMMENT_ENDS: Record<string, string> = { "//": "\n", "#": "\n", "/*": "*/" };
const LONGEST_EXPRESSION = 16_384;
/** Up to the first `}}`, for an expression whose quotes or braces do not pair. CEL then says why. */
const UNPAIRED = /([^{}\n]*)\}\}/y;
const UNESCAPED: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

type Expression = Pick<Use, "end"> & { expression: string };

export function isVariableName(name: string): boolean {
  return !name.startsWith("$") && new RegExp(`^${NAME}$`, "u").test(name);
}

/**
 * Reads CEL up to the `}}` that is outside its own strings and maps. In a JSON string its quotes
 * may be bare or `escaped`: CEL has no backslash outside a string, which tells the two apart.
 */
function readPaired(text: string, from: number, escaped = false): Expression | undefined {
  let [expression, depth, quote, skips] = ["", 0, "", false];
  for (let at = from; at < Math.min(text.length, from + LONGEST_EXPRESSION); at++) {
    let char = text.charAt(at);
    if (escaped && char === "\\") char = UNESCAPED[text.charAt(++at)] ?? text.charAt(at);
    if (quote) {
      if (char === "\n") return undefined;
      if (char === quote && !skips) quote = "";
      skips = char === "\\" && !skips;
    } else if (char === "\\") {
      return escaped ? undefined : readPaired(text, from, true);
    } else if (char === '"' || char === "'") {
      quote = char;
    } else if (char === "{") {
      if (text[at + 1] === "=") return undefined;
      depth++;
    } else if (char === "}" && depth-- === 0) {
      return text[at + 1] === "}" ? { expression, end: at + 2 } : undefined;
    }
    expression += char;
  }
  return undefined;
}

function readExpression(text: string, from: number): Expression | undefined {
  let found = readPaired(text, from);
  UNPAIRED.lastIndex = from;
  const unpaired = found ? undefined : UNPAIRED.exec(text)?.[1];
  if (unpaired !== undefined) found = { expression: unpaired, end: UNPAIRED.lastIndex };
  // Mustache changes its delimiters by {{=<% %>=}}, which is no CEL.
  return found?.expression.endsWith("=") ? undefined : found;
}

/** Every variable and computed value in a text, but for those in its comments. */
export function findVariables(text: string, syntax: Syntax = "plain"): Use[] {
  const uses: Use[] = [];
  if (!text.includes("{{")) return uses;
  const marks = new RegExp(MARKS[syntax], "gu");
  let quote: string | undefined;
  for (let match = marks.exec(text); match; match = marks.exec(text)) {
    const [mark, name] = match;
    const start = match.index;
    const commentEnd = quote === undefined ? COMMENT_ENDS[mark] : undefined;
    if (name !== undefined) {
      uses.push({ name, start, end: marks.lastIndex, quote });
    } else if (mark.startsWith("{{")) {
      const found = readExpression(text, marks.lastIndex);
      if (found) uses.push({ name: text.slice(start + 2, found.end - 2), start, quote, ...found });
      marks.lastIndex = found?.end ?? marks.lastIndex;
    } else if (commentEnd !== undefined) {
      const end = text.indexOf(commentEnd, marks.lastIndex);
      marks.lastIndex = end === -1 ? text.length : end + commentEnd.length;
    } else if (mark === quote || mark === "\n") {
      quote = undefined;
    } else if (mark === '"' || mark === "'") {
      quote ??= mark;
    }
  }
  return uses;
}

/** The names that a text may read. Of a computed value, that is each of its words. */
export function namesIn(text: string): string[] {
  return findVariables(text).flatMap(
    ({ name, expression }) => expression?.match(new RegExp(NAME, "gu")) ?? name,
  );
}

/** A template that comes to exactly this text. It changes only what would be replaced. */
export function escapeTemplate(text: string): string {
  return text.replace(new RegExp(VARIABLE, "gu"), (mark) => `{{${BRACES}}}${mark.slice(2)}`);
}

function escapeFor(quote: string, value: string): string {
  const escaped = JSON.stringify(value).slice(1, -1);
  return quote === "'" ? escaped.replaceAll("'", "\\'") : escaped;
}

/**
 * Replaces each variable. A value that lands in a string is escaped for it. `onFilled` is told
 * where each has come to stand.
 */
export async function fillTemplate(
  text: string,
  syntax: Syntax,
  valueOf: (use: Use) => Promise<string>,
  onFilled?: (start: number, end: number) => void,
): Promise<string> {
  let [result, at] = ["", 0];
  for (const use of findVariables(text, syntax)) {
    const value = await valueOf(use);
    const filling = use.quote ? escapeFor(use.quote, value) : value;
    result += text.slice(at, use.start);
    onFilled?.(result.length, result.length + filling.length);
    result += filling;
    at = use.end;
  }
  return result + text.slice(at);
}
