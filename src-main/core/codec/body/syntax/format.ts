// Lays a body out anew. Only spaces change: every token is copied as it was typed.
import { bytesFormOf } from "./bytes-forms.ts";
import { lineBreakOf } from "./edit.ts";
import { entriesOf, isLeaf, type Language, type Node, type Span, type Tree } from "./tree.ts";

const WIDEST_LIST = 72;
const PUNCTUATION = /---|[^\s\ufeff]/g;

interface Plan {
  leaves: Span[];
  /** The offsets of the tokens that start a line. */
  lines: Set<number>;
  /** The offsets of brackets that hold their content close. */
  tight: Set<number>;
}

function hasComment(comments: Span[], { start, end }: Span): boolean {
  let [low, high] = [0, comments.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((comments[middle] as Span).start < start) low = middle + 1;
    else high = middle;
  }
  return (comments[low]?.start ?? Infinity) < end;
}

function planNode(
  plan: Plan,
  comments: Span[],
  node: Node,
  isOneLine: (node: Node) => boolean,
): void {
  if (isLeaf(node)) return void (node.kind !== "missing" && plan.leaves.push(node));
  const entries = entriesOf(node);
  const isShort =
    node.kind === "array" &&
    node.items.every(isLeaf) &&
    node.items.reduce((width, { start, end }) => width + end - start + 2, 0) <= WIDEST_LIST;
  // With no schema at hand, {"text": "foo"} counts as bytes where it was written as one value.
  const isBytes = bytesFormOf(node) !== undefined && isOneLine(node);
  const isInline = (isShort || isBytes || entries.length === 0) && !hasComment(comments, node);
  if (node.closed && isInline) plan.tight.add(node.start).add(node.end - 1);
  else if (node.closed) plan.lines.add(node.end - 1);
  for (const entry of entries) {
    if (!isInline) plan.lines.add(entry.start);
    if ("key" in entry) plan.leaves.push(entry.key);
    planNode(plan, comments, "key" in entry ? entry.value : entry, isOneLine);
  }
}

type Token = Span & { kind: "leaf" | "comment" | "mark" };

function* tokensOf(text: string, leaves: Span[], comments: Span[]): Generator<Token> {
  let [at, leaf, comment] = [0, 0, 0];
  for (;;) {
    // Text format may have a comment between two strings that are one value.
    while ((comments[comment]?.start ?? Infinity) < at) comment++;
    const isComment = (comments[comment]?.start ?? Infinity) < (leaves[leaf]?.start ?? Infinity);
    const next = isComment ? comments[comment] : leaves[leaf++];
    for (const { index, 0: mark } of text.slice(at, next?.start).matchAll(PUNCTUATION)) {
      yield { kind: "mark", start: at + index, end: at + index + mark.length };
    }
    if (next === undefined) return;
    yield { kind: isComment ? "comment" : "leaf", start: next.start, end: next.end };
    at = next.end;
  }
}

/** `tree` is the text's, and must have no faults. */
export function formatBody(text: string, tree: Tree, language: Language): string {
  const plan: Plan = { leaves: [], lines: new Set(), tight: new Set() };
  for (const root of tree.roots) {
    if (language === "json") plan.lines.add(root.start);
    const isOneLine = (node: Node): boolean =>
      language === "json" && node !== root && !text.slice(node.start, node.end).includes("\n");
    planNode(plan, tree.comments, root, isOneLine);
  }
  const newline = lineBreakOf(text);
  let result = "";
  let [depth, at] = [0, 0];
  let [opened, mustBreak, holdsClose] = [false, false, false];
  for (const { kind, start, end } of tokensOf(text, plan.leaves, tree.comments)) {
    const token = text.slice(start, end);
    const mark = kind === "mark" ? token : "";
    const [opens, closes] = [/[{[<]/.test(mark), /[}\]>]/.test(mark)];
    const parts = mark !== "" && !opens && !closes && !",;:".includes(mark);
    const gap = text.slice(at, start);
    if (closes) depth--;
    const breaks =
      mustBreak || parts || plan.lines.has(start) || (kind === "comment" && gap.includes("\n"));
    if (result !== "" && breaks) {
      const isSetApart = !opened && !closes && gap.indexOf("\n") !== gap.lastIndexOf("\n");
      result += newline.repeat(isSetApart ? 2 : 1) + "  ".repeat(depth);
    } else if (
      result !== "" &&
      !holdsClose &&
      !/[,;:]/.test(mark) &&
      !(closes && plan.tight.has(start))
    ) {
      result += " ";
    }
    result += token;
    if (opens) depth++;
    [at, opened] = [end, opens];
    holdsClose = opens && plan.tight.has(start);
    mustBreak = parts || (kind === "comment" && !token.startsWith("/*"));
  }
  return text.endsWith("\n") && result !== "" ? result + newline : result;
}
