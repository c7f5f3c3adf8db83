import type { parse } from "@bufbuild/cel";

export type Expression = ReturnType<typeof parse>;
export type Node = Expression["expr"];

/** In the order of evaluation. Of a loop, they are its range and its step. */
export function childrenOf({ exprKind: kind }: Node): Node[] {
  let children: (Node | undefined)[] = [];
  if (kind.case === "selectExpr") children = [kind.value.operand];
  if (kind.case === "callExpr") children = [kind.value.target, ...kind.value.args];
  if (kind.case === "listExpr") children = kind.value.elements;
  if (kind.case === "comprehensionExpr") children = [kind.value.iterRange, kind.value.loopStep];
  if (kind.case === "structExpr") {
    children = kind.value.entries.flatMap(({ keyKind, value }) =>
      keyKind.case === "mapKey" ? [keyKind.value, value] : [value],
    );
  }
  return children.filter((child) => child !== undefined);
}

/** The names that an expression reads, such as `status` and `responses`. */
export function namesIn(node: Node): string[] {
  const { exprKind: kind } = node;
  if (kind.case === "identExpr") return [kind.value.name];
  if (kind.case !== "comprehensionExpr") return childrenOf(node).flatMap(namesIn);
  const [range = [], step = []] = childrenOf(node).map(namesIn);
  return [...range, ...step.filter((name) => name !== kind.value.iterVar)];
}

/** Whether a tree has more than `depth` levels. It looks no deeper than that. */
export function isDeeperThan(node: Node, depth: number): boolean {
  return depth === 0 || childrenOf(node).some((child) => isDeeperThan(child, depth - 1));
}

/** A copy of a node with other children, which are replaced in the order of `childrenOf`. */
export function mapChildren(node: Node, replace: (child: Node) => Node): Node {
  const { exprKind: kind } = node;
  const one = (child: Node | undefined): Node | undefined => child && replace(child);
  const copy = (changes: object): Node =>
    ({ ...node, exprKind: { ...kind, value: { ...(kind.value as object), ...changes } } }) as Node;
  switch (kind.case) {
    case "selectExpr":
      return copy({ operand: one(kind.value.operand) });
    case "callExpr":
      return copy({ target: one(kind.value.target), args: kind.value.args.map(one) });
    case "listExpr":
      return copy({ elements: kind.value.elements.map(one) });
    case "comprehensionExpr":
      return copy({ iterRange: one(kind.value.iterRange), loopStep: one(kind.value.loopStep) });
    case "structExpr":
      return copy({
        entries: kind.value.entries.map(({ keyKind, value, ...entry }) => ({
          ...entry,
          keyKind: keyKind.case === "mapKey" ? { ...keyKind, value: one(keyKind.value) } : keyKind,
          value: one(value),
        })),
      });
    default:
      return node;
  }
}

/** A node that reads a name. One that starts with `@` cannot be written in an expression. */
export function nameNode(name: string, { id }: Node): Node {
  const value = { $typeName: "cel.expr.Expr.Ident", name } as const;
  return { $typeName: "cel.expr.Expr", id, exprKind: { case: "identExpr", value } };
}
