// Finds and fills `{{variables}}`. Pure, so that the window marks exactly what a call replaces.

/** How a text quotes: not at all, as JSON, as protobuf's text format, or as CEL. */
export type Syntax = "plain" | "json" | "text" | "cel";

export interface Use {
  name: string;
  start: number;
  end: number;
  /** The quote of the string that it stands in. */
  quote?: string;
}

const NAME = String.raw`[$\p{L}_][\p{L}\p{N}_.$-]*`;
const VARIABLE = String.raw`\{\{[ \t]*(${NAME})[ \t]*\}\}`;
/** Matches a variable, or what else changes the meaning of the text after it. */
const MARKS: Record<Syntax, string> = {
  plain: VARIABLE,
  json: String.raw`${VARIABLE}|\\.|["\n]|//|/\*|\*/`,
  text: String.raw`${VARIABLE}|\\.|["'\n#]`,
  cel: String.raw`${VARIABLE}|\\.|["'\n]|//`,
};
const COMMENT_ENDS: Record<string, string> = { "//": "\n", "#": "\n", "/*": "*/" };

export function isVariableName(name: string): boolean {
  return !name.startsWith("$") && new RegExp(`^${NAME}$`, "u").test(name);
}

/** Every variable in a text, but for those in its comments. */
export function findVariables(text: string, syntax: Syntax = "plain"): Use[] {
  const uses: Use[] = [];
  if (!text.includes("{{")) return uses;
  const marks = new RegExp(MARKS[syntax], "gu");
  let quote: string | undefined;
  for (let match = marks.exec(text); match; match = marks.exec(text)) {
    const [mark, name] = match;
    const commentEnd = quote === undefined ? COMMENT_ENDS[mark] : undefined;
    if (name !== undefined) {
      uses.push({ name, start: match.index, end: marks.lastIndex, quote });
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

function escapeFor(quote: string, value: string): string {
  const escaped = JSON.stringify(value).slice(1, -1);
  return quote === "'" ? escaped.replaceAll("'", "\\'") : escaped;
}

/** Replaces each variable. A value that lands in a string is escaped for it. */
export async function fillTemplate(
  text: string,
  syntax: Syntax,
  valueOf: (use: Use) => Promise<string>,
): Promise<string> {
  let [result, at] = ["", 0];
  for (const use of findVariables(text, syntax)) {
    const value = await valueOf(use);
    result += text.slice(at, use.start) + (use.quote ? escapeFor(use.quote, value) : value);
    at = use.end;
  }
  return result + text.slice(at);
}
