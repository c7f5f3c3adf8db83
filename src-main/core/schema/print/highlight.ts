export type TokenKind = "comment" | "keyword" | "type" | "string" | "number" | "plain";

export interface Token {
  text: string;
  kind: TokenKind;
}

const TOKEN = /(\/\/[^\n]*)|("[^"\\\n]*(?:\\.[^"\\\n]*)*")|(-?\d[\w.+-]*)|([A-Za-z_.][\w.]*)/g;
const KEYWORD =
  /^(syntax|edition|package|import|public|weak|option|message|enum|service|rpc|returns|stream|oneof|map|group|extend|extensions|reserved|to|max|repeated|optional|required|export|local)$/;
const SCALAR = /^(double|float|[su]?int(32|64)|s?fixed(32|64)|bool|string|bytes)$/;

function kindOfWord(word: string, before: string, after: string): TokenKind {
  if (/^(true|false|inf|nan)$/.test(word)) return "number";
  // A field or an option may have any name, a keyword's too.
  if (/^( =|:)/.test(after))
    return /^(syntax|edition) = "$/.test(word + after) ? "keyword" : "plain";
  if (KEYWORD.test(word)) return "keyword";
  if (/(rpc|=|:) $/.test(before)) return "plain";
  return SCALAR.test(word) || /(^|\.)[A-Z]\w*$/.test(word) ? "type" : "plain";
}

/** Splits what `printProto` wrote into tokens, whose texts join to the whole again. */
export function highlightProto(text: string): Token[] {
  const tokens: Token[] = [];
  let done = 0;
  for (const { 0: whole, 1: comment, 2: string, 3: number, index } of text.matchAll(TOKEN)) {
    const end = index + whole.length;
    const literal = comment ? "comment" : string ? "string" : number ? "number" : undefined;
    const kind =
      literal ??
      kindOfWord(whole, text.slice(Math.max(index - 4, 0), index), text.slice(end, end + 4));
    if (kind === "plain") continue;
    if (index > done) tokens.push({ text: text.slice(done, index), kind: "plain" });
    tokens.push({ text: whole, kind });
    done = end;
  }
  if (done < text.length) tokens.push({ text: text.slice(done), kind: "plain" });
  return tokens;
}
