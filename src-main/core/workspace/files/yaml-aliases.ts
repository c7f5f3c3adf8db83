// Follows aliases and merge keys. The library searches the whole document for each alias.
import { type Alias, type Document, isAlias, isMap, isScalar, isSeq } from "yaml";
import { type Node, type Pair, Scalar, visit, type YAMLMap } from "yaml";
import { WirecallError } from "../../errors.ts";
import { formatBytes, MAX_WORKSPACE_FILE_BYTES } from "../../limits.ts";
import { fault, lineAt, parseYaml, quotingFix } from "./yaml-parse.ts";
import { scalarText, type Source, startOf } from "./yaml-parse.ts";

export interface Tree extends Source {
  document: Document;
  /** What each alias stands for. None for one without an anchor. */
  targets: Map<Alias, Node | undefined>;
  /** The length of the text that aliases have stood for so far. */
  expanded: number;
}

export function parseTree(text: string, file: string): Tree {
  const document = parseYaml(text, file);
  const targets: Tree["targets"] = new Map();
  const anchors = new Map<string, Node>();
  if (text.includes("*")) {
    visit(document, {
      Node(_key, node) {
        if (isAlias(node)) targets.set(node, anchors.get(node.source));
        else if (node.anchor) anchors.set(node.anchor, node);
      },
    });
  }
  return { text, file, document, targets, expanded: 0 };
}

/** The node itself, or the one that it is an alias of. */
export function follow(tree: Tree, node: unknown): unknown {
  if (!isAlias(node)) return node;
  const target = tree.targets.get(node);
  if (target === undefined) {
    const fix = quotingFix(lineAt(tree.text, startOf(node)));
    fault(tree, startOf(node), `No anchor is named *${node.source}.`, fix);
  }
  // Each counts for more than its text, or a million aliases of `{}` would be free.
  tree.expanded += 16 + (target.range?.[1] ?? 0) - startOf(target);
  if (tree.expanded <= MAX_WORKSPACE_FILE_BYTES) return target;
  const limit = formatBytes(MAX_WORKSPACE_FILE_BYTES);
  throw new WirecallError(
    "limit",
    `The file's aliases stand for more than the limit of ${limit}.`,
    {
      fix: "Use fewer aliases of large values, or a variable in their place.",
      place: { file: tree.file },
    },
  );
}

const isMergeKey = ({ key }: Pair): boolean =>
  isScalar(key) && key.type === Scalar.PLAIN && scalarText(key) === "<<";

export const keyOf = (tree: Tree, { key }: Pair): string => scalarText(follow(tree, key)) ?? "";

const MAX_MERGE_DEPTH = 100;

/** What a map's `<<` keys bring in, the strongest first. A key may come several times. */
export function mergedPairs(tree: Tree, top: YAMLMap): Pair[] {
  const pairs: Pair[] = [];
  const seen = new Set<YAMLMap>();
  function mergeInto(map: YAMLMap, around: YAMLMap[]): void {
    for (const { key, value } of map.items.filter(isMergeKey)) {
      const given = follow(tree, value);
      for (const item of isSeq(given) ? given.items : [given]) {
        const source = follow(tree, item);
        if (!isMap(source)) {
          fault(tree, startOf(key), '"<<" takes the alias of a set of keys, or a list of them.');
        }
        if (around.includes(source) || around.length > MAX_MERGE_DEPTH) {
          const message = `"<<" merges a set of keys into itself, or more than ${MAX_MERGE_DEPTH} deep.`;
          fault(tree, startOf(key), message);
        }
        if (seen.has(source)) continue;
        seen.add(source);
        for (const pair of ownPairs(tree, source).values()) pairs.push(pair);
        mergeInto(source, [...around, source]);
      }
    }
  }
  mergeInto(top, [top]);
  return pairs;
}

export function ownPairs(tree: Tree, map: YAMLMap): Map<string, Pair> {
  const pairs = new Map<string, Pair>();
  for (const pair of map.items) {
    if (isMergeKey(pair)) continue;
    const key = keyOf(tree, pair);
    if (pairs.has(key))
      fault(tree, startOf(pair.key), `The key "${key}" is given twice.`, "Keep one.");
    pairs.set(key, pair);
  }
  return pairs;
}

/** The pair that counts for each key of a map. `onHidden` sees the merged ones that do not. */
export function pairsOf(
  tree: Tree,
  map: YAMLMap,
  onHidden?: (key: string, winner: Pair) => void,
): Map<string, Pair> {
  const pairs = ownPairs(tree, map);
  for (const pair of mergedPairs(tree, map)) {
    const key = keyOf(tree, pair);
    const winner = pairs.get(key);
    if (winner === undefined) pairs.set(key, pair);
    else if (winner !== pair) onHidden?.(key, winner);
  }
  return pairs;
}
