// What a file holds besides its data, and a save must keep: comments, and keys that are not ours.
import { createHash } from "node:crypto";
import { CST, isAlias, isMap, isNode, isSeq, Lexer } from "yaml";
import type { Tree } from "./yaml-aliases.ts";
import { alignLists, type Data, isData } from "./yaml-nodes.ts";
import { scalarText } from "./yaml-parse.ts";
import type { ForeignKey, Path } from "./yaml-read.ts";

export interface Comment {
  at: number;
  text: string;
}

export function commentsIn(text: string): Comment[] {
  const comments: Comment[] = [];
  if (!text.includes("#")) return comments;
  let [at, isScalar] = [0, false];
  for (const token of new Lexer().lex(text)) {
    // The lexer adds marks of its own, one of them before each scalar.
    const isMark: boolean = !isScalar && [CST.SCALAR, CST.DOCUMENT, CST.FLOW_END].includes(token);
    if (!isScalar && token.startsWith("#")) comments.push({ at, text: token.trimEnd() });
    if (!isMark) at += token.length;
    isScalar = isMark && token === CST.SCALAR;
  }
  return comments;
}

/** Those of `comments` that a text does not have. */
export function missingComments(comments: Comment[], text: string): Comment[] {
  const counts = new Map<string, number>();
  for (const one of commentsIn(text)) counts.set(one.text, (counts.get(one.text) ?? 0) + 1);
  return comments.filter((one) => {
    const left = counts.get(one.text) ?? 0;
    counts.set(one.text, left - 1);
    return left <= 0;
  });
}

/** A group of settings that is removed stays, emptied, while it holds keys that are not ours. */
export function keepGroups(foreign: ForeignKey[], after: Data): void {
  for (const { owner } of foreign) {
    // A row and an `auth` go whole.
    if (owner.some((step) => typeof step === "number" || step === "auth")) continue;
    owner.reduce<unknown>((group, key) => (isData(group) ? (group[key] ??= {}) : undefined), after);
  }
}

/** Gives a digest of what a node stands for. Aliases can make that exponentially long as text. */
function digester(tree: Tree): (node: unknown) => string {
  const known = new Map<unknown, string>();
  return function digest(written: unknown): string {
    const node = isAlias(written) ? tree.targets.get(written) : written;
    if (!isNode(node)) return isAlias(written) ? `*${written.source}` : "";
    if (known.has(node)) return known.get(node) ?? "";
    known.set(node, "itself");
    let parts: unknown = scalarText(node);
    if (isSeq(node)) parts = node.items.map(digest);
    if (isMap(node))
      parts = { pairs: node.items.map(({ key, value }) => [digest(key), digest(value)]) };
    known.set(
      node,
      createHash("sha256")
        .update(JSON.stringify([node.tag, parts]))
        .digest("hex"),
    );
    return known.get(node) ?? "";
  };
}

/**
 * A text for each key that is not ours, which says where it is and what it holds. With a `change`,
 * the places are those after it, and the keys of what it removes are left out.
 */
export function foreignFacts(
  tree: Tree,
  foreign: ForeignKey[],
  change?: { before: unknown; after: unknown },
): string[] {
  const digest = digester(tree);
  const moves = new Map<unknown, Map<number | undefined, number>>();
  function movedTo(path: Path, before: unknown, after: unknown): Path | undefined {
    const [step, ...rest] = path;
    if (typeof after !== "object" || after === null) return undefined;
    if (step === undefined) return [];
    if (Array.isArray(before) && Array.isArray(after) && !moves.has(before)) {
      moves.set(before, new Map(alignLists(before, after).map((from, to) => [from, to])));
    }
    const to = typeof step === "number" ? moves.get(before)?.get(step) : step;
    if (to === undefined) return undefined;
    const inside = movedTo(rest, (before as Data)[step], (after as Data)[to]);
    return inside && [to, ...inside];
  }
  return foreign.flatMap(({ owner, key, value }) => {
    const place = change ? movedTo(owner, change.before, change.after) : owner;
    return place ? [JSON.stringify([place, key, digest(value)])] : [];
  });
}
