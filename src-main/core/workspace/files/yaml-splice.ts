// Changes a file by replacing only the lines that changed. Printing the whole tree again would be
// simpler, but would also respace, requote and reindent lines that the user never touched.
import { isDeepStrictEqual } from "node:util";
import { isMap, isNode, isSeq, Pair, type YAMLMap, type YAMLSeq } from "yaml";
import { ownPairs, type Tree } from "./yaml-aliases.ts";
import { type Comment, commentsIn, missingComments } from "./yaml-kept.ts";
import { addedPair, alignLists, changedKeys, type Data, inheritedPairs } from "./yaml-nodes.ts";
import { isData, newItem, newPair, updateNode } from "./yaml-nodes.ts";
import { lineStart, startOf } from "./yaml-parse.ts";
import { printItem } from "./yaml-print.ts";

interface Splice {
  start: number;
  end: number;
  text: string;
  /** Of two insertions at one place, the one into the inner map or list comes first. */
  depth?: number;
}

interface Splicing extends Tree {
  comments: Comment[];
}

const isBlock = (node: YAMLMap | YAMLSeq): boolean => !node.flow && node.items.length > 0;
const marginAt = (text: string, at: number): string => " ".repeat(at - lineStart(text, at));
const standsAlone = (text: string, at: number): boolean =>
  text.slice(lineStart(text, at), at).trim() === "";

/** The offset after the last line of a node's value. Comments below it are not its own. */
function endOf(text: string, node: unknown): number {
  if (node instanceof Pair) return Math.max(endOf(text, node.key), endOf(text, node.value));
  if ((isMap(node) || isSeq(node)) && isBlock(node)) return endOf(text, node.items.at(-1));
  const end = isNode(node) ? (node.range?.[1] ?? 0) : 0;
  return end === 0 || text[end - 1] === "\n" ? end : text.indexOf("\n", end) + 1;
}

function commentsWithin({ comments }: Splicing, start: number, end: number): Comment[] {
  let [low, high] = [0, comments.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((comments[middle] as Comment).at < start) low = middle + 1;
    else high = middle;
  }
  while ((comments[high]?.at ?? Infinity) < end) high++;
  return comments.slice(low, high);
}

const asLines = (comments: Comment[], margin: string): string =>
  comments.map(({ text }) => `${margin}${text}\n`).join("");

/** A comment goes with the value on its line. One on a line of its own stays. */
function removal(tree: Splicing, start: number, end: number, margin: string): Splice {
  const kept = commentsWithin(tree, start, end).filter(({ at }) => standsAlone(tree.text, at));
  return { start, end, text: asLines(kept, margin) };
}

/** A node without the comments around it, which stay where they are in the text. */
function bare(node: unknown, lines: string): unknown {
  if (!isNode(node)) return node;
  const comment = node.comment?.split("\n")[0];
  return Object.assign(node, {
    commentBefore: undefined,
    spaceBefore: false,
    comment: comment !== undefined && lines.includes(`#${comment}`) ? comment : undefined,
  });
}

/** Prints `item` in place of some lines. A comment that the printer has no place for goes above. */
function replacement(
  tree: Splicing,
  start: number,
  end: number,
  item: unknown,
  margin: string,
): Splice {
  const old = tree.text.slice(start, end);
  bare(item instanceof Pair ? item.value : item, old);
  const printed = printItem(item, margin, old);
  const lost = missingComments(commentsWithin(tree, start, end), printed);
  // The first key of a list item shares its line with the dash.
  const lead = item instanceof Pair ? old.slice(0, margin.length) : margin;
  const above = asLines(lost, /^ */.exec(lead)?.[0] ?? "");
  return { start, end, text: above + lead + printed.slice(margin.length) };
}

function applied(text: string, splices: Splice[], from: number, to: number): string {
  let [result, at] = ["", from];
  const inOrder = (a: Splice, b: Splice): number =>
    a.start - b.start || a.end - b.end || (b.depth ?? 0) - (a.depth ?? 0);
  for (const splice of splices.toSorted(inOrder)) {
    result += text.slice(at, splice.start) + splice.text;
    at = splice.end;
    // Blank lines that came to follow a `|+` block would count as a part of it.
    while (splice.text.endsWith("\n\n") && at < to && text[at] === "\n") at++;
  }
  return result + text.slice(at, to);
}

/** None where the node must be printed anew. */
function spliceInside(
  tree: Splicing,
  node: unknown,
  before: unknown,
  after: unknown,
): Splice[] | undefined {
  if (isMap(node) && isBlock(node) && isData(before) && isData(after)) {
    const removed = Object.keys(before).filter((key) => after[key] === undefined);
    const own = ownPairs(tree, node);
    const losesDash = (key: string): boolean =>
      own.has(key) && !standsAlone(tree.text, startOf(own.get(key)?.key));
    const left = node.items.length - removed.filter((key) => own.has(key)).length;
    const isEmptied = left === 0 && Object.keys(after).length === 0;
    return isEmptied || removed.some(losesDash) ? undefined : spliceMap(tree, node, before, after);
  }
  if (isSeq(node) && isBlock(node) && Array.isArray(before) && Array.isArray(after)) {
    return after.length > 0 ? spliceList(tree, node, before, after) : undefined;
  }
  return undefined;
}

/** The lines of each item: from the comments right above it, from its dash, and to its end. */
function itemLines(tree: Splicing, list: YAMLSeq): { top: number; start: number; end: number }[] {
  const { text } = tree;
  const dash = new RegExp(`^${marginAt(text, startOf(list))}-`, "gm");
  let end = lineStart(text, startOf(list));
  let floor = 0;
  return list.items.map((item) => {
    dash.lastIndex = end;
    const start = dash.exec(text)?.index ?? end;
    let top = start;
    while (top > floor) {
      const above = lineStart(text, top - 1);
      if (!commentsWithin(tree, above, top).some(({ at }) => standsAlone(text, at))) break;
      top = above;
    }
    floor = end = endOf(text, item);
    return { top, start, end };
  });
}

/** An item that moves takes all its lines along, and the comments right above them. */
function spliceList(tree: Splicing, list: YAMLSeq, before: unknown[], after: unknown[]): Splice[] {
  const margin = marginAt(tree.text, startOf(list));
  // A list may stand at the margin of its key.
  const depth = margin.length + 1;
  const lines = itemLines(tree, list);
  const sources = alignLists(before, after);
  let [at, last] = [lines[0]?.top ?? 0, -1];
  const splices = sources.flatMap((from, to): Splice[] => {
    const { top, start, end } = lines[from ?? -1] ?? {};
    if (from === undefined || top === undefined || start === undefined || end === undefined) {
      return [{ start: at, end: at, text: printItem(newItem(after[to]), margin), depth }];
    }
    const [node, old, fresh] = [list.items[from], before[from], after[to]];
    const changes = isDeepStrictEqual(old, fresh)
      ? []
      : (spliceInside(tree, node, old, fresh) ?? [
          replacement(tree, start, end, updateNode(tree, node, old, fresh), margin),
        ]);
    if (from > last) {
      [at, last] = [end, from];
      return changes;
    }
    const moved = applied(tree.text, changes, top, end);
    return [
      { start: top, end, text: "" },
      { start: at, end: at, text: moved, depth },
    ];
  });
  const kept = new Set(sources);
  const gone = lines.filter((_, from) => !kept.has(from));
  return [...splices, ...gone.map(({ start, end }) => removal(tree, start, end, margin))];
}

function spliceMap(tree: Splicing, map: YAMLMap, before: Data, after: Data): Splice[] {
  const { text } = tree;
  const first = startOf(map);
  const margin = marginAt(text, first);
  const [own, inherited] = [ownPairs(tree, map), inheritedPairs(tree, map)];
  // A new key follows the nearest one that the format lists before it.
  const neighbours = new Map<string, Pair | undefined>();
  let neighbour: Pair | undefined;
  for (const key of Object.keys(after))
    neighbours.set(key, (neighbour = own.get(key) ?? neighbour));
  // Printing changes nodes, after which they no longer tell where they end.
  const ends = new Map<unknown, number>(map.items.map((pair) => [pair, endOf(text, pair)]));
  const last = endOf(text, map);

  return changedKeys(before, after).flatMap((key): Splice[] => {
    const pair = own.get(key);
    const added = (): Pair => addedPair(tree, key, inherited.get(key), before[key], after[key]);
    if (pair === undefined) {
      // An alias must come after its anchor.
      const isLast = inherited.size > 0 || (margin !== "" && !neighbours.get(key));
      const at = isLast ? last : (ends.get(neighbours.get(key)) ?? first);
      return [{ start: at, end: at, text: printItem(added(), margin), depth: margin.length }];
    }
    const [start, end] = [lineStart(text, startOf(pair.key)), ends.get(pair) ?? last];
    if (after[key] === undefined) {
      if (!inherited.has(key)) return [removal(tree, start, end, margin)];
      return [replacement(tree, start, end, added(), margin)];
    }
    const inside = spliceInside(tree, pair.value, before[key], after[key]);
    if (inside) return inside;
    const value = updateNode(tree, pair.value, before[key], after[key], key);
    return [replacement(tree, start, end, new Pair(bare(pair.key, ""), value), margin)];
  });
}

/** The tree's text must end in a line break. */
export function spliced(tree: Tree, before: Data, after: Data): string {
  const { text, document } = tree;
  const { contents } = document;
  if (!isMap(contents) || !isBlock(contents)) {
    return (
      text +
      Object.entries(after)
        .map(([key, value]) => printItem(newPair(key, value), ""))
        .join("")
    );
  }
  const splices = spliceMap({ ...tree, comments: commentsIn(text) }, contents, before, after);
  return applied(text, splices, 0, text.length);
}
