// From a file's text to a YAML tree, or to the cause and the line of its first fault.
import { type Document, isNode, isScalar, Lexer, parseDocument, visit } from "yaml";
import { messageOf, WirecallError } from "../../errors.ts";
import { placeAt, plural } from "../../text.ts";

export interface Source {
  text: string;
  file: string;
}

/** The parser takes some hundred bytes for each name, value, comma, space and line break. */
const MAX_TOKENS = 1_000_000;
const CONFLICT_MARK = /^(<{7}|>{7})( |\r?$)/m;
const ODD_SPACE = String.raw`[\u00a0\u1680\u2000-\u200d\u202f\u205f\u2060\u3000\ufeff]`;
/** Where YAML needs a plain space: in the indentation, and after a dash or around a key's colon. */
const MISPLACED_SPACE = new RegExp(
  String.raw`^[ -]*(?:[\w-]+(?:: *(?:true|false|[\d.]+)? *)?)?${ODD_SPACE}`,
  "gm",
);
/** A list item or a key's value, with what YAML would read as more than text. */
const MARKED_VALUE = /^ *(?:- +|[\w-]+: +)([!&*@`%"'[{].*|.*(?:: |:$).*)/;

export const startOf = (node: unknown): number => (isNode(node) ? (node.range?.[0] ?? 0) : 0);

export function fault({ text, file }: Source, at: number, message: string, fix?: string): never {
  throw new WirecallError("workspace", message, { fix, place: { file, ...placeAt(text, at) } });
}

/** A scalar as it was typed, so that `007`, `1.10` and twenty digits stay what they are. */
export function scalarText(node: unknown): string | undefined {
  if (!isScalar(node)) return undefined;
  return typeof node.value === "string" ? node.value : (node.source ?? String(node.value));
}

export const lineStart = (text: string, at: number): number =>
  at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1;

export function lineAt(text: string, at: number): string {
  const end = text.indexOf("\n", at);
  return text.slice(lineStart(text, at), end === -1 ? undefined : end).trimEnd();
}

export const hasOddSpace = (text: string): boolean => new RegExp(ODD_SPACE).test(text);

/** How to keep YAML from reading marks in the value on a line. It repeats none, as it may be secret. */
export function quotingFix(line: string): string | undefined {
  if (/^ *(- +|[\w-]+: +)\{\{/.test(line))
    return "A value that starts with {{ needs quotes around it.";
  const value = MARKED_VALUE.exec(line.slice(0, 1000))?.[1];
  if (value === undefined) return undefined;
  const mark = /^[!&*@`%"'[{]/.test(value) ? `starts with ${value[0]}` : 'holds ": "';
  return `A value that ${mark} needs single quotes around all of it, or a block after \`|\`.`;
}

/** Throws for what a paste leaves behind, of which a parser sees only the effects, on other lines. */
export function refusePasted(source: Source, document: Document): void {
  const { text } = source;
  const fence = /^(```|~~~)/m.exec(text);
  if (fence) {
    const fix = "Remove it, the one that closes it, and any text around them.";
    fault(source, fence.index, "The line is a Markdown fence, which is not YAML.", fix);
  }
  if (!hasOddSpace(text)) return;
  const blocks: number[][] = [];
  visit(document, {
    Scalar: (_key, { type, range }) => void (type?.startsWith("BLOCK") && blocks.push(range ?? [])),
  });
  for (const match of text.matchAll(MISPLACED_SPACE)) {
    const at = match.index + match[0].length - 1;
    while ((blocks[0]?.[1] ?? Infinity) <= at) blocks.shift();
    if ((blocks[0]?.[0] ?? Infinity) <= at) continue;
    const code = text.charCodeAt(at).toString(16).toUpperCase().padStart(4, "0");
    const name = code === "00A0" ? "a no-break space" : "an invisible character";
    const message = `The line holds ${name} (U+${code}), which YAML does not take for a space.`;
    fault(source, at, message, "Replace each with a plain space. A paste from a page brings them.");
  }
}

function refuseCrowded({ text, file }: Source): void {
  if (text.length < MAX_TOKENS / 2) return;
  const tokens = new Lexer().lex(text);
  for (let count = 0; !tokens.next().done; count++) {
    if (count <= MAX_TOKENS) continue;
    throw new WirecallError(
      "limit",
      `The file is over the limit of ${plural(MAX_TOKENS, "YAML token")}.`,
      {
        fix: "Split it, or write a long value as one block after `|`.",
        place: { file },
      },
    );
  }
}

/** Parses one YAML document, or throws with the place of its first fault. */
export function parseYaml(text: string, file: string): Document {
  const source = { text, file };
  const conflict = CONFLICT_MARK.exec(text);
  if (conflict) {
    fault(source, conflict.index, "The file has a merge conflict.", "Resolve it in an editor.");
  }
  if (/\r./.test(text) && !text.includes("\n")) {
    fault(source, 0, "The file's lines end in CR alone.", "Save it with LF or CRLF line ends.");
  }
  refuseCrowded(source);
  let document: Document;
  try {
    // The library's own check of keys takes quadratic time. Reading a map does it instead.
    document = parseDocument(text, { prettyErrors: false, uniqueKeys: false });
  } catch (cause) {
    fault(source, 0, `The file is not valid YAML: ${messageOf(cause)}.`);
  }
  const [error] = document.errors;
  if (error === undefined) return document;
  refusePasted(source, document);
  const [at] = error.pos;
  if (error.code === "RESOURCE_EXHAUSTION") fault(source, at, "The file's values nest too deeply.");
  if (error.code === "MULTIPLE_DOCS") {
    const fix = "Remove this line, or put what follows it in a file of its own.";
    fault(source, at, "The file is not valid YAML: it holds several documents.", fix);
  }
  fault(source, at, `The file is not valid YAML: ${error.message}.`, quotingFix(lineAt(text, at)));
}
