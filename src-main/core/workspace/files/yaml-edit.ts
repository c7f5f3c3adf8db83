// Saves by replacing only the lines that changed. Printing the whole tree again would be simpler,
// but would also respace, requote and reindent lines that the user never touched.
import { isDeepStrictEqual } from "node:util";
import { Document, isMap, isNode, isScalar, isSeq, Pair, Scalar, YAMLMap, YAMLSeq } from "yaml";
import type { z } from "zod";
import { WirecallError } from "../../errors.ts";
import {
  alignLists,
  changedKeys,
  type Data,
  isData,
  newNode,
  newPair,
  pairOf,
  updateNode,
} from "./yaml-nodes.ts";
import { parseFile, parseYaml, scalarText } from "./yaml-read.ts";

interface Splice {
  start: number;
  end: number;
  text: string;
}

const PRINTING = { lineWidth: 0, doubleQuotedAsJSON: true, verifyAliasOrder: false };

const rangeOf = (node: unknown): number[] => (isNode(node) ? (node.range ?? []) : []);
const lineStart = (text: string, at: number): number =>
  at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1;
const isBlock = (node: YAMLMap | YAMLSeq): boolean => !node.flow && node.items.length > 0;

/** The offset after the last line of a node's value. Comments below it are not its own. */
function endOf(text: string, node: unknown): number {
  if (node instanceof Pair) return Math.max(endOf(text, node.key), endOf(text, node.value));
  if ((isMap(node) || isSeq(node)) && isBlock(node)) return endOf(text, node.items.at(-1));
  const end = rangeOf(node)[1] ?? 0;
  return end === 0 || text[end - 1] === "\n" ? end : text.indexOf("\n", end) + 1;
}

/** Prints one pair or list item at `margin`, spaced and indented like the `old` lines. */
function print(item: unknown, margin: string, old = ""): string {
  const holder = item instanceof Pair ? new YAMLMap() : new YAMLSeq();
  (holder.items as unknown[]).push(item);
  const document = new Document();
  document.contents = holder;
  const depth = (/\n( +)\S/.exec(old)?.[1]?.length ?? 0) - margin.length;
  const indent = depth > 1 && item instanceof Pair ? depth : 2;
  const flowCollectionPadding = !/^[^[{\n]*[[{][^\s{\]}]/.test(old);
  const printed = document.toString({ ...PRINTING, indent, flowCollectionPadding });
  return printed.replace(/(?<=^|\n)(?=[^\n])/g, margin);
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

function hasUnknownKeys(node: unknown, data: unknown): boolean {
  return isMap(node) && isData(data) && node.items.length > Object.keys(data).length;
}

/** A group of settings that is removed stays, emptied, while it holds keys that are not ours. */
function keepUnknownKeys(node: unknown, before: unknown, after: unknown): void {
  if (!isMap(node) || !isData(before) || !isData(after)) return;
  for (const [key, value] of Object.entries(before)) {
    const child = pairOf(node, key)?.value;
    const kept = after[key] ?? {};
    keepUnknownKeys(child, value, kept);
    const holdsMore = hasUnknownKeys(child, value) || Object.keys(kept).length > 0;
    if (key !== "auth" && isData(value) && holdsMore) after[key] = kept;
  }
}

function spliceInside(text: string, node: unknown, before: unknown, after: unknown): Splice[] {
  if (isMap(node) && isBlock(node) && isData(before) && isData(after)) {
    const emptied = Object.keys(after).length === 0 && !hasUnknownKeys(node, before);
    return emptied ? [] : spliceMap(text, node, before, after);
  }
  if (isSeq(node) && isBlock(node) && Array.isArray(before) && Array.isArray(after)) {
    return after.length > 0 ? spliceList(text, node, before, after) : [];
  }
  return [];
}

function spliceList(text: string, list: YAMLSeq, before: unknown[], after: unknown[]): Splice[] {
  const first = rangeOf(list)[0] ?? 0;
  let end = lineStart(text, first);
  const margin = " ".repeat(first - end);
  return alignLists(before, after).flatMap(({ from, to }): Splice[] => {
    if (from === undefined) {
      const [item] = (newNode([after[to ?? 0]]) as YAMLSeq).items;
      return [{ start: end, end, text: print(item, margin) }];
    }
    const node = list.items[from];
    const start = lineStart(text, text.lastIndexOf("-", (rangeOf(node)[0] ?? 0) - 1));
    end = endOf(text, node);
    if (to === undefined) return [{ start, end, text: "" }];
    if (isDeepStrictEqual(before[from], after[to])) return [];
    const inside = spliceInside(text, node, before[from], after[to]);
    if (inside.length > 0) return inside;
    const old = text.slice(start, end);
    const item = bare(updateNode(node, before[from], after[to]), old);
    return [{ start, end, text: print(item, margin, old) }];
  });
}

function spliceMap(text: string, map: YAMLMap, before: Data, after: Data): Splice[] {
  const first = rangeOf(map.items[0]?.key)[0] ?? 0;
  const margin = " ".repeat(first - lineStart(text, first));
  const order = Object.keys(after);
  return changedKeys(before, after).flatMap((key): Splice[] => {
    const pair = pairOf(map, key);
    if (pair === undefined) {
      // A new key follows the nearest one that the format lists before it.
      const earlier = order.slice(0, order.indexOf(key)).reverse();
      const neighbour = earlier.map((name) => pairOf(map, name)).find(Boolean);
      const at = neighbour || margin !== "" ? endOf(text, neighbour ?? map) : first;
      return [{ start: at, end: at, text: print(newPair(key, after[key]), margin) }];
    }
    const inside = spliceInside(text, pair.value, before[key], after[key]);
    if (inside.length > 0) return inside;
    const keyStart = rangeOf(pair.key)[0] ?? 0;
    const [start, end] = [lineStart(text, keyStart), endOf(text, pair)];
    if (after[key] === undefined) return [{ start, end, text: "" }];
    const old = text.slice(start, end);
    const value = bare(updateNode(pair.value, before[key], after[key], key), old);
    const printed = print(new Pair(new Scalar(scalarText(pair.key)), value), margin, old);
    // The first key of a list item shares its line with the dash.
    return [{ start: keyStart, end, text: printed.slice(margin.length) }];
  });
}

function spliced(text: string, file: string, before: Data, after: Data): string {
  const whole = text === "" || text.endsWith("\n") ? text : `${text}\n`;
  const { contents } = parseYaml(whole, file);
  if (!isMap(contents) || !isBlock(contents)) {
    const pairs = Object.entries(after).map(([key, value]) => print(newPair(key, value), ""));
    return whole + pairs.join("");
  }
  const splices = spliceMap(whole, contents, before, after);
  splices.sort((a, b) => a.start - b.start || a.end - b.end);
  let [result, at] = ["", 0];
  for (const splice of splices) {
    result += whole.slice(at, splice.start) + splice.text;
    at = splice.end;
    // Blank lines that came to follow a `|+` block would count as a part of it.
    while (result.endsWith("\n\n") && whole[at] === "\n") at++;
  }
  return result + whole.slice(at);
}

/** For what splicing cannot follow, such as anchors or a file written as JSON. */
function reprinted(text: string, file: string, before: Data, after: Data): string {
  const document = parseYaml(text, file);
  const contents = updateNode(document.contents, before, after);
  if (isNode(contents) && !isScalar(contents)) document.contents = contents;
  return document.toString(PRINTING);
}

/** The text of a file, changed to hold `data`. The result is read back before it is trusted. */
export function editText<T>(text: string, file: string, shape: z.ZodType<T>, data: T): string {
  const before = parseFile(text, file, shape).data as Data;
  const after = JSON.parse(JSON.stringify(shape.parse(data))) as Data;
  keepUnknownKeys(parseYaml(text, file).contents, before, after);
  if (isDeepStrictEqual(before, after)) return text;
  const unix = text.replaceAll("\r\n", "\n");
  let cause: unknown;
  for (const write of [spliced, reprinted]) {
    try {
      const result = write(unix, file, before, after);
      if (!isDeepStrictEqual(parseFile(result, file, shape).data, after)) continue;
      return unix === text ? result : result.replaceAll("\n", "\r\n");
    } catch (error) {
      cause = error;
    }
  }
  throw new WirecallError("workspace", "This change would alter other values in the file.", {
    fix: "Make it in a text editor, or replace the file's YAML anchors with plain values.",
    place: { file },
    cause,
  });
}
