// JSON with comments, trailing commas, bare variables and any number of values in a row.
import { isSpace, missingAt, Scanner } from "./scanner.ts";
import {
  type ArrayNode,
  excerpt,
  type Leaf,
  type Member,
  type Node,
  type ObjectNode,
  replacing,
  type Span,
  type Tree,
} from "./tree.ts";

const [QUOTE, COMMA, SLASH, COLON, BACKSLASH] = [0x22, 0x2c, 0x2f, 0x3a, 0x5c];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];
const END = -1;

export const JSON_NUMBER: RegExp = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const BARE = /[^\s"{}[\],:/]+/y;
const WRONG_QUOTES = /['‘’“”][^'‘’“”\r\n]*['‘’“”]/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const VARIABLE_LIKE = /\{\{[^{}"\r\n]+\}\}/y;

/** Steps over spaces and comments, and returns the code of the next character. */
function peek(s: Scanner): number {
  const { text } = s;
  while (s.at < text.length) {
    const code = text.charCodeAt(s.at);
    if (isSpace(code)) s.at++;
    else if (code !== SLASH) return code;
    else if (text[s.at + 1] === "/") s.skipLineComment();
    else if (text[s.at + 1] === "*") skipBlockComment(s);
    else return code;
  }
  return END;
}

function skipBlockComment(s: Scanner): void {
  const start = s.at;
  const close = s.text.indexOf("*/", start + 2);
  if (close === -1) s.fault(start, start + 2, "This comment is never closed.", "End it with */.");
  s.at = close === -1 ? s.text.length : close + 2;
  s.tree.comments.push({ start, end: s.at });
}

/** A string's content, with its variables as they are typed. */
function unescaped(text: string, start: number, end: number, variables: Span[] = []): string {
  const part = (from: number, to: number): string =>
    JSON.parse(`"${text.slice(from, to)}"`) as string;
  let [content, at] = ["", start];
  for (const variable of variables) {
    content += part(at, variable.start) + text.slice(variable.start, variable.end);
    at = variable.end;
  }
  return content + part(at, end);
}

function readString(s: Scanner): Leaf {
  const { text } = s;
  const start = s.at;
  let at = start + 1;
  let escaped = false;
  let sound = true;
  let closed = false;
  let variable = s.variableFrom(start);
  let variables: Span[] | undefined;
  for (; at < text.length; at++) {
    if (at === variable?.start) {
      // An expression may hold quotes of its own.
      (variables ??= []).push(variable);
      at = variable.end - 1;
      variable = s.variableFrom(variable.end);
      continue;
    }
    const code = text.charCodeAt(at);
    if (code === QUOTE) closed = true;
    if (closed || code === 10 || code === 13) break;
    if (code === BACKSLASH) {
      escaped = true;
      ESCAPE.lastIndex = at;
      if (ESCAPE.test(text)) {
        at++;
        continue;
      }
      sound = false;
      const quick = replacing({ start: at, end: at + 1 }, "\\\\", "Double the backslash");
      const message = `${text.slice(at, at + 2).trim()} is not an escape of JSON.`;
      s.fault(at, at + 1, message, "Write a backslash as \\\\.", quick);
    } else if (code < 32) {
      sound = false;
      const escape = JSON.stringify(text[at]).slice(1, -1);
      const quick = replacing({ start: at, end: at + 1 }, escape);
      s.fault(at, at + 1, "A string holds a control character.", `Write it as ${escape}.`, quick);
    }
  }
  s.at = closed ? at + 1 : at;
  if (!closed) {
    s.fault(
      start,
      at,
      "This string is never closed.",
      'End it with ", and write a line break as \\n.',
    );
  }
  const decodes = escaped && sound && closed;
  const content = decodes ? unescaped(text, start + 1, at, variables) : text.slice(start + 1, at);
  return { kind: "string", start, end: s.at, text: content, open: variables !== undefined };
}

function needsQuotes(s: Scanner, leaf: Leaf): Leaf {
  const quoted = JSON.stringify(leaf.text);
  const typed = excerpt(s.text.slice(leaf.start, leaf.end));
  const fix = `Write it in double quotes: ${excerpt(quoted)}.`;
  s.fault(leaf.start, leaf.end, `${typed} is not JSON.`, fix, replacing(leaf, quoted));
  return leaf;
}

/** Reads a token that has no double quotes, if one is at hand. */
function readBare(s: Scanner, isKey: boolean): Leaf | undefined {
  const start = s.at;
  WRONG_QUOTES.lastIndex = start;
  if (s.text.charCodeAt(start) > 0x7f || s.text[start] === "'") {
    const text = WRONG_QUOTES.exec(s.text)?.[0].slice(1, -1);
    if (text !== undefined) {
      s.at = WRONG_QUOTES.lastIndex;
      return needsQuotes(s, { kind: "string", start, end: s.at, text, open: false });
    }
  }
  const leaf = s.bare(BARE);
  const { text } = leaf;
  if (text === "") return undefined;
  if (leaf.open) return leaf;
  if (isKey) return needsQuotes(s, leaf);
  if (JSON_NUMBER.test(text)) leaf.kind = "number";
  else if (text !== "true" && text !== "false" && text !== "null") notAValue(s, leaf);
  return leaf;
}

function notAValue(s: Scanner, leaf: Leaf): void {
  if (leaf.text.startsWith("```")) {
    const quick = replacing(leaf, "", "Remove it");
    return s.fault(leaf.start, leaf.end, "A Markdown code fence is not JSON.", "Remove it.", quick);
  }
  const meant = /^(true|false|null|none)$/i.test(leaf.text)
    ? leaf.text.toLowerCase().replace("none", "null")
    : leaf.text
        .replace(/^\+/, "")
        .replace(/^(-?)0*(?=[\d.])/, "$1")
        .replace(/^(-?)\./, "$10.")
        .replace(/\.$/, "");
  if (!/^(true|false|null)$/.test(meant) && !JSON_NUMBER.test(meant))
    return void needsQuotes(s, leaf);
  const message = `${excerpt(leaf.text)} is not JSON.`;
  s.fault(leaf.start, leaf.end, message, `Write ${excerpt(meant)}.`, replacing(leaf, meant));
}

/** Reads what follows an entry. */
function readComma(s: Scanner, entry: Span): void {
  const code = peek(s);
  if (code === COMMA) return void s.at++;
  if (code === END || code === CLOSE_OBJECT || code === CLOSE_ARRAY || code === COLON) return;
  const quick = replacing({ start: entry.end, end: entry.end }, ",", "Add a comma");
  s.fault(entry.end - 1, entry.end, "A comma is missing after this value.", undefined, quick);
}

function readMember(s: Scanner, key: Leaf): Member {
  let value: Node | undefined;
  let end = key.end;
  if (peek(s) === COLON) {
    end = ++s.at;
    value = readValue(s, peek(s));
    if (!value) s.fault(key.start, end, `${excerpt(JSON.stringify(key.text))} has no value.`);
  } else if (key.kind !== "variable") {
    // A variable alone may stand for whole members.
    const quick = replacing({ start: end, end }, ":", "Add a colon");
    s.fault(key.start, end, "A colon and a value must follow this name.", undefined, quick);
  }
  return { start: key.start, end: value?.end ?? end, key, value: value ?? missingAt(end) };
}

function readObject(s: Scanner): ObjectNode {
  const node: ObjectNode = { kind: "object", start: s.at, end: 0, members: [], closed: false };
  s.enter();
  let code = peek(s);
  for (; code !== CLOSE_OBJECT && code !== CLOSE_ARRAY && code !== END; code = peek(s)) {
    const key = code === QUOTE ? readString(s) : readBare(s, true);
    if (key === undefined) {
      s.stray("a field's name in double quotes");
      continue;
    }
    const member = readMember(s, key);
    node.members.push(member);
    readComma(s, member);
  }
  // A grown array has room to spare, which would be a third of a large tree.
  node.members = node.members.slice();
  node.closed = code === CLOSE_OBJECT;
  if (node.closed) s.at++;
  else s.unclosed(node.start, "}");
  s.leave();
  node.end = s.at;
  return node;
}

function readArray(s: Scanner): ArrayNode {
  const node: ArrayNode = { kind: "array", start: s.at, end: 0, items: [], closed: false };
  s.enter();
  let code = peek(s);
  for (; code !== CLOSE_ARRAY && code !== CLOSE_OBJECT && code !== END; code = peek(s)) {
    const item = readValue(s, code);
    if (item === undefined) {
      s.stray("a value");
      continue;
    }
    node.items.push(item);
    readComma(s, item);
  }
  node.closed = code === CLOSE_ARRAY;
  if (node.closed) s.at++;
  else s.unclosed(node.start, "]");
  s.leave();
  node.end = s.at;
  return node;
}

function readUnfilled(s: Scanner): Leaf | undefined {
  const start = (VARIABLE_LIKE.lastIndex = s.at);
  const text = VARIABLE_LIKE.exec(s.text)?.[0];
  if (text === undefined) return undefined;
  s.at += text.length;
  s.fault(start, s.at, `${excerpt(text)} is not JSON, nor a variable that has a value here.`);
  return { kind: "variable", start, end: s.at, text, open: true };
}

function readValue(s: Scanner, code: number): Node | undefined {
  if (code === QUOTE) return readString(s);
  if (code === OPEN_ARRAY) return readArray(s);
  if (code !== OPEN_OBJECT || s.atVariable()) return readBare(s, false);
  return (s.text[s.at + 1] === "{" ? readUnfilled(s) : undefined) ?? readObject(s);
}

/** `variables` are the places of the `{{variables}}` to let stand, in order. */
export function parseJson(text: string, variables: readonly Span[] = []): Tree {
  const s = new Scanner(text, variables);
  for (let code = peek(s); code !== END; code = peek(s)) {
    const root = readValue(s, code);
    if (root === undefined) s.stray("a message");
    else s.tree.roots.push(root);
    if (root !== undefined && peek(s) === COMMA) s.at++;
  }
  return s.tree;
}
