// Changes a YAML tree in place, so that comments, quoting and unknown keys stay on their nodes.
import { isDeepStrictEqual } from "node:util";
import { diffArrays } from "diff";
import { isMap, isNode, isScalar, isSeq, type Node, Pair, Scalar, YAMLMap, YAMLSeq } from "yaml";
import { scalarText } from "./yaml-read.ts";

export type Data = Record<string, unknown>;

export function isData(value: unknown): value is Data {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function pairOf(map: YAMLMap, key: string): Pair | undefined {
  return map.items.find((pair) => scalarText(pair.key) === key);
}

export function changedKeys(before: Data, after: Data): string[] {
  const keys = new Set([...Object.keys(after), ...Object.keys(before)]);
  return [...keys].filter((key) => !isDeepStrictEqual(before[key], after[key]));
}

function scalarStyle(value: unknown, key?: string): Scalar.Type | undefined {
  if (typeof value !== "string") return undefined;
  // A block cannot hold these exactly: it takes its indentation from its first line of text.
  if (/^\s*$|^\n*[ \t]|\n[ \t]+\n*$|[\u2028\u2029\ufeff]/.test(value)) return Scalar.QUOTE_DOUBLE;
  return key === "body" || value.includes("\n") ? Scalar.BLOCK_LITERAL : undefined;
}

/** A new node in the style of the format: a body as a block, a metadata entry on one line. */
export function newNode(value: unknown, key?: string): Node {
  if (Array.isArray(value)) {
    const list = new YAMLSeq();
    for (const item of value) {
      const node = newNode(item);
      if (isMap(node)) node.flow = true;
      list.items.push(node);
    }
    return list;
  }
  if (isData(value)) {
    const map = new YAMLMap();
    map.items = Object.entries(value).map(([name, item]) => newPair(name, item));
    return map;
  }
  return Object.assign(new Scalar(value), { type: scalarStyle(value, key) });
}

export function newPair(key: string, value: unknown): Pair {
  return new Pair(new Scalar(key), newNode(value, key));
}

/** One step from an old list to a new one. `from` and `to` are indexes in those. */
export interface ListStep {
  from?: number;
  to?: number;
}

/** Pairs the items of two lists. An item that took another's place counts as its new value. */
export function alignLists(before: unknown[], after: unknown[]): ListStep[] {
  const steps: ListStep[] = [];
  let vacant: ListStep[] = [];
  let [from, to] = [0, 0];
  for (const change of diffArrays(before, after, { comparator: isDeepStrictEqual })) {
    if (!change.added && !change.removed) vacant = [];
    for (let count = 0; count < change.count; count++) {
      const step = (change.added ? vacant.shift() : undefined) ?? {};
      if (step.from === undefined) steps.push(step);
      if (!change.added) step.from = from++;
      if (change.removed) vacant.push(step);
      else step.to = to++;
    }
  }
  return steps;
}

/** Makes `node`, which reads as `before`, read as `after`. Returns it, or its replacement. */
export function updateNode(node: unknown, before: unknown, after: unknown, key?: string): unknown {
  if (isDeepStrictEqual(before, after)) return node;
  if (isMap(node) && isData(before) && isData(after)) {
    for (const name of changedKeys(before, after)) {
      const pair = pairOf(node, name);
      if (after[name] === undefined) node.items = node.items.filter((item) => item !== pair);
      else if (pair) pair.value = updateNode(pair.value, before[name], after[name], name);
      else node.items.push(newPair(name, after[name]));
    }
    return node;
  }
  if (isSeq(node) && Array.isArray(before) && Array.isArray(after)) {
    node.items = alignLists(before, after).flatMap(({ from, to }) => {
      if (to === undefined) return [];
      if (from === undefined) return [newNode(after[to])];
      return [updateNode(node.items[from], before[from], after[to])];
    });
    return node;
  }
  const fresh = newNode(after, key);
  if (isNode(node)) fresh.comment = node.comment;
  const quoted = isScalar(node) && node.type?.startsWith("QUOTE");
  if (quoted && isScalar(fresh) && typeof after === "string") fresh.type ??= node.type;
  return fresh;
}
