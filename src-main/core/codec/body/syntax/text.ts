// https://protobuf.dev/reference/protobuf/textformat-spec/, read with positions, which the
// library's reader does not give. A line of `---` or a record separator parts a stream's messages.
import { isSpace, missingAt, Scanner } from "./scanner.ts";
import type { ArrayNode, Leaf, Member, Node, ObjectNode, Span, Tree } from "./tree.ts";

const NAME = /\w+/y;
/** Comments and line breaks may stand between the parts of a name. */
const TYPE_NAME = /\[(?:[^\]#{}"']|#[^\n]*\n)*\]/y;
const SURROGATE_PAIR = /\\u(d[89ab][\da-f]{2})\\u(d[c-f][\da-f]{2})/iy;
const TOKEN = /(?:-\s*(?=[\w.]))?(?:[\w.]|(?<=[\d.][eE])[+-])+/y;
const SEPARATOR = /(?<=^|\n)---[ \t]*(?=[\r\n]|$)/y;
const ESCAPE =
  /\\(?:([0-7]{1,3})|[xX]([\da-fA-F]{1,2})|u([\da-fA-F]{4})|U([\da-fA-F]{8})|([abfnrtv?\\'"]))/y;
const LETTERS: Record<string, number> = { a: 7, b: 8, f: 12, n: 10, r: 13, t: 9, v: 11 };
const CLOSERS: Record<string, string> = { "{": "}", "<": ">" };
export const RECORD_SEPARATOR = "\x1e";

const utf8 = new TextEncoder();

/** Steps over spaces and comments, and returns the next character: "" at a message's end. */
function peek(s: Scanner): string {
  for (; s.at < s.text.length;) {
    const char = s.text[s.at] as string;
    if (isSpace(char.charCodeAt(0))) s.at++;
    else if (char === "#") s.skipLineComment();
    else return separatorAt(s) > 0 ? "" : char;
  }
  return "";
}

function separatorAt({ text, at }: Scanner): number {
  if (text[at] === RECORD_SEPARATOR) return 1;
  SEPARATOR.lastIndex = at;
  return text[at] === "-" ? (SEPARATOR.exec(text)?.[0].length ?? 0) : 0;
}

/** Reads an escape as a byte, or as text. */
function readEscape(s: Scanner): number | string {
  const start = (ESCAPE.lastIndex = SURROGATE_PAIR.lastIndex = s.at);
  const [pair, high = "", low = ""] = SURROGATE_PAIR.exec(s.text) ?? [];
  if (pair) {
    s.at += pair.length;
    return String.fromCharCode(parseInt(high, 16), parseInt(low, 16));
  }
  const [whole = "\\", octal, hex, short, long, letter] = ESCAPE.exec(s.text) ?? [];
  s.at += whole.length;
  if (letter) return String.fromCharCode(LETTERS[letter] ?? letter.charCodeAt(0));
  const point = parseInt(short ?? long ?? "", 16);
  if (point >= 0xd800 && point <= 0xdfff) {
    const fix = "Write its other half after it, or write bytes as \\xNN.";
    s.fault(start, s.at, `${whole} is half of a character, which UTF-8 cannot carry.`, fix);
    return "";
  }
  if (point <= 0x10ffff) return String.fromCodePoint(point);
  const byte = octal ? parseInt(octal, 8) : parseInt(hex ?? "", 16);
  if (byte <= 0xff) return byte < 0x80 ? String.fromCharCode(byte) : byte;
  const typed = s.text.slice(start, Math.max(s.at, start + 2)).trim();
  s.fault(start, s.at, `${typed} is not an escape of text format.`, "Write a backslash as \\\\.");
  return "";
}

function readQuoted(s: Scanner, parts: (number | string)[]): void {
  const { text } = s;
  const start = s.at++;
  const add = (part: number | string): void => {
    const last = parts.length - 1;
    if (typeof part === "string" && typeof parts[last] === "string") parts[last] += part;
    else parts.push(part);
  };
  for (let from = s.at; ;) {
    // An expression may hold quotes of its own.
    if (text[s.at] === "{" && s.atVariable()) {
      s.at = s.variableFrom(s.at)?.end ?? s.at + 1;
      continue;
    }
    const char = text[s.at] ?? "\n";
    if (char !== text[start] && char !== "\\" && char !== "\n") {
      s.at++;
      continue;
    }
    add(text.slice(from, s.at));
    if (char === "\n") return s.fault(start, s.at, "This string is never closed.");
    if (char !== "\\") return void s.at++;
    add(readEscape(s));
    from = s.at;
  }
}

/** Strings that stand side by side are one. */
function readString(s: Scanner): Leaf {
  const start = s.at;
  const variable = s.variableFrom(start);
  const parts: (number | string)[] = [];
  let end = start;
  for (let char = peek(s); char === '"' || char === "'"; char = peek(s)) {
    readQuoted(s, parts);
    end = s.at;
  }
  const open = variable !== undefined && variable.start < end;
  if (parts.length === 1) return { kind: "string", start, end, text: String(parts[0]), open };
  const bytes = Uint8Array.from(
    parts.flatMap((part) => (typeof part === "number" ? part : [...utf8.encode(part)])),
  );
  return { kind: "string", start, end, text: new TextDecoder().decode(bytes), open, bytes };
}

function readList(s: Scanner): ArrayNode {
  const node: ArrayNode = { kind: "array", start: s.at, end: 0, items: [], closed: false };
  s.enter();
  let char = peek(s);
  for (; char !== "]" && char !== "}" && char !== ""; char = peek(s)) {
    const item = readValue(s);
    if (item === undefined) {
      s.stray("a value");
      continue;
    }
    node.items.push(item);
    if (peek(s) === ",") s.at++;
    else if (!"]}".includes(peek(s)))
      s.fault(item.start, item.end, "A comma is missing after this value.");
  }
  node.closed = char === "]";
  if (node.closed) s.at++;
  else s.unclosed(node.start, "]");
  s.leave();
  node.end = s.at;
  return node;
}

function readValue(s: Scanner): Node | undefined {
  const char = peek(s);
  if (char === "") return undefined;
  if (char === '"' || char === "'") return readString(s);
  if (char === "[") return readList(s);
  const close = s.atVariable() ? undefined : CLOSERS[char];
  if (close) return readMessage(s, close);
  const leaf = s.bare(TOKEN);
  leaf.text = leaf.text.replace(/^-\s+/, "-");
  if (leaf.kind === "word" && /^-?\.?\d/.test(leaf.text)) leaf.kind = "number";
  return leaf.text === "" ? undefined : leaf;
}

function readMember(s: Scanner): Member | undefined {
  const key = s.bare(peek(s) === "[" ? TYPE_NAME : NAME);
  if (key.text === "") return undefined;
  key.text = key.text.replace(/#.*|\s/g, "");
  const hasColon = peek(s) === ":";
  const end = hasColon ? ++s.at : key.end;
  const opensValue = /[{<["'\d-]/.test(peek(s)) && !s.atVariable();
  const value = hasColon || opensValue ? readValue(s) : undefined;
  if (value === undefined && (hasColon || !key.open)) {
    s.fault(key.start, end, `${key.text} has no value.`, `Write ${key.text}: and then its value.`);
  } else if (value && !hasColon && value.kind !== "object" && value.kind !== "array") {
    s.fault(key.start, end, `A colon is missing after ${key.text}.`);
  }
  if (peek(s) === "," || peek(s) === ";") s.at++;
  return { start: key.start, end: value?.end ?? end, key, value: value ?? missingAt(end) };
}

function readMessage(s: Scanner, close: string): ObjectNode {
  const node: ObjectNode = { kind: "object", start: s.at, end: 0, members: [], closed: false };
  if (close) s.enter();
  while (peek(s) !== close && peek(s) !== "") {
    const member = readMember(s);
    if (member) node.members.push(member);
    else s.stray("a field's name");
  }
  if (close) {
    node.closed = peek(s) === close;
    if (node.closed) s.at++;
    else s.unclosed(node.start, close);
    s.leave();
  }
  node.end = s.at;
  return node;
}

/** `variables` are the places of the `{{variables}}` to let stand, in order. */
export function parseText(text: string, variables: readonly Span[] = []): Tree {
  const s = new Scanner(text, variables);
  for (;;) {
    const root = readMessage(s, "");
    const separator = separatorAt(s);
    // A separator may end the last message too.
    if (separator > 0 || root.members.length > 0) s.tree.roots.push(root);
    if (separator === 0) return s.tree;
    s.at += separator;
  }
}
