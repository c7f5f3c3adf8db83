// JSON laid out anew from its tokens, so that every digit stays.
import { JsonTokens } from "../wire/json-tokens.ts";

const FLUSH_PARTS = 4096;
const MOST_INDENTS = 100;

function rewrite(text: string, part: (tokens: JsonTokens) => string): string | undefined {
  const chunks: string[] = [];
  let parts: string[] = [];
  for (const tokens = new JsonTokens(text); tokens.kind !== "end"; tokens.advance()) {
    if (tokens.kind === "other") return undefined;
    if (parts.push(part(tokens)) < FLUSH_PARTS) continue;
    chunks.push(parts.join(""));
    parts = [];
  }
  return chunks.join("") + parts.join("");
}

/** With no space or comment and plain escapes, so that equal JSON is equal text. */
export function compactJson(text: string): string | undefined {
  let afterWord = false;
  return rewrite(text, (tokens) => {
    const source = tokens.source();
    const isWord = /^[\w-]/.test(source);
    const gap = afterWord && isWord ? " " : "";
    afterWord = isWord;
    return (
      gap +
      (tokens.kind === "string" && source.includes("\\") ? JSON.stringify(tokens.value) : source)
    );
  });
}

export function indentJson(text: string): string | undefined {
  let level = 0;
  let before = "";
  return rewrite(text, (tokens) => {
    const { kind } = tokens;
    const opened = before === "{" || before === "[";
    const closes = kind === "}" || kind === "]";
    if (opened) level++;
    if (closes) level = Math.max(level - 1, 0);
    const breaks = opened ? !closes : closes || before === ",";
    const gap = breaks
      ? `\n${"  ".repeat(Math.min(level, MOST_INDENTS))}`
      : before === ":"
        ? " "
        : "";
    before = kind;
    return gap + tokens.source();
  });
}

export function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
