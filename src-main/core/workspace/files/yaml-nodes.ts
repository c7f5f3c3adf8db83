// Changes a YAML tree in place, so that comments, quoting and unknown keys stay on their nodes.
import { isDeepStrictEqual } from "node:util";
import { isAlias, isMap, isNode, isScalar, isSeq, type Node, Pair } from "yaml";
import { Scalar, visit, YAMLMap, YAMLSeq } from "yaml";
import { follow, keyOf, mergedPairs, ownPairs, type Tree } from "./yaml-aliases.ts";

export type Data = Record<string, unknown>;

export function isData(value: unknown): value is Data {
  return typeof value === "object" && value !== null && !Array.isArray(value);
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
  if (Array.isArray(value)) return Object.assign(new YAMLSeq(), { items: value.map(newItem) });
  if (isData(value)) {
    const items = Object.entries(value).map(([name, item]) => newPair(name, item));
    return Object.assign(new YAMLMap(), { items });
  }
  return Object.assign(new Scalar(value), { type: scalarStyle(value, key) });
}

export function newItem(value: unknown): Node {
  const node = newNode(value);
  if (isMap(node)) node.flow = true;
  return node;
}

function newKey(key: string): Scalar {
  return Object.assign(new Scalar(key), { type: key === "<<" ? Scalar.QUOTE_DOUBLE : undefined });
}

export function newPair(key: string, value: unknown): Pair {
  return new Pair(newKey(key), newNode(value, key));
}

/**
 * For each item of a new list, the index of the old item that it is. That is an equal one, else a
 * row of the same name, else the one whose place it took.
 */
export function alignLists(before: unknown[], after: unknown[]): (number | undefined)[] {
  const sources: (number | undefined)[] = after.map(() => undefined);
  const taken = new Set<number>();
  const take = (to: number, from: number | undefined): void => {
    if (from === undefined || from >= before.length || taken.has(from)) return;
    sources[to] = from;
    taken.add(from);
  };
  const named = (item: unknown): unknown => (isData(item) ? item.name : undefined);
  for (const identity of [(item: unknown): unknown => JSON.stringify(item), named]) {
    const waiting = new Map<unknown, number[]>();
    for (let from = before.length - 1; from >= 0; from--) {
      const id = taken.has(from) ? undefined : identity(before[from]);
      if (id !== undefined) (waiting.get(id) ?? waiting.set(id, []).get(id))?.push(from);
    }
    after.forEach((item, to) => sources[to] ?? take(to, waiting.get(identity(item))?.pop()));
  }
  let last = -1;
  for (let to = 0; to < after.length; to++) {
    if (sources[to] === undefined) take(to, last + 1);
    last = sources[to] ?? last;
  }
  return sources;
}

/** A copy to change, of a value that stands elsewhere, where its anchors and comments stay. */
function copyOf(tree: Tree, node: unknown): unknown {
  if (!isNode(node)) return node;
  const copy = node.clone() as Node;
  const aliases: unknown[] = [];
  visit(node, { Alias: (_key, alias) => void aliases.push(tree.targets.get(alias)) });
  let next = 0;
  visit(copy, {
    Node(_key, part) {
      if (isAlias(part)) tree.targets.set(part, aliases[next++] as Node);
      else part.anchor = undefined;
      Object.assign(part, { comment: undefined, commentBefore: undefined, spaceBefore: false });
    },
  });
  return copy;
}

/** The pairs that `<<` brings into a map, by key. */
export function inheritedPairs(tree: Tree, map: YAMLMap): Map<string, Pair> {
  return new Map(
    mergedPairs(tree, map)
      .map((pair) => [keyOf(tree, pair), pair] as const)
      .reverse(),
  );
}

/** The pair that a map gains for a key. Over an inherited one, a key with no value is a removal. */
export function addedPair(
  tree: Tree,
  key: string,
  inherited: Pair | undefined,
  before: unknown,
  after: unknown,
): Pair {
  if (after === undefined) return new Pair(newKey(key), new Scalar(null));
  if (inherited === undefined) return newPair(key, after);
  return new Pair(newKey(key), updateNode(tree, copyOf(tree, inherited.value), before, after, key));
}

function updateMap(tree: Tree, map: YAMLMap, before: Data, after: Data): void {
  const [own, inherited] = [ownPairs(tree, map), inheritedPairs(tree, map)];
  const removed = new Set<Pair | undefined>();
  for (const key of changedKeys(before, after)) {
    const pair = own.get(key);
    if (pair && after[key] !== undefined) {
      pair.value = updateNode(tree, pair.value, before[key], after[key], key);
      continue;
    }
    removed.add(pair);
    if (after[key] === undefined && !inherited.has(key)) continue;
    map.items.push(addedPair(tree, key, inherited.get(key), before[key], after[key]));
  }
  map.items = map.items.filter((pair) => !removed.has(pair));
}

/** Makes `written`, which reads as `before`, read as `after`. Returns it, or its replacement. */
export function updateNode(
  tree: Tree,
  written: unknown,
  before: unknown,
  after: unknown,
  key?: string,
): unknown {
  if (isDeepStrictEqual(before, after)) return written;
  const node = isAlias(written) ? copyOf(tree, follow(tree, written)) : written;
  if (isAlias(written) && isNode(node)) node.comment = written.comment;
  if (isMap(node) && isData(before) && isData(after)) {
    updateMap(tree, node, before, after);
    return node;
  }
  if (isSeq(node) && Array.isArray(before) && Array.isArray(after)) {
    node.items = alignLists(before, after).map((from, to) =>
      from === undefined
        ? newItem(after[to])
        : updateNode(tree, node.items[from], before[from], after[to]),
    );
    return node;
  }
  const fresh = newNode(after, key);
  if (isNode(node) && !isAlias(node)) {
    Object.assign(fresh, {
      comment: node.comment,
      commentBefore: node.commentBefore,
      anchor: node.anchor,
    });
  }
  const quoted = isScalar(node) && node.type?.startsWith("QUOTE");
  if (quoted && isScalar(fresh) && typeof after === "string") fresh.type ??= node.type;
  return fresh;
}
