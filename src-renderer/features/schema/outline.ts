import type { PackageEntry } from "#main/core/schema/browse/outline.ts";
import { type PackageNode, packageTree } from "#main/core/schema/browse/package-tree.ts";
import type { SymbolEntry } from "#main/core/schema/schema.ts";
import type { TreeRow } from "../../ui/tree.ts";

/** A row of the browser's tree. One that only groups packages has no symbol. */
export interface OutlineRow extends TreeRow {
  symbol?: SymbolEntry;
  /** Where a search result lies. */
  scope?: string;
}

const BUILT_IN = "(built in)";
const FEW_PACKAGES = 3;

const treeOf = (packages: PackageEntry[], builtin: boolean): PackageNode[] =>
  packageTree(packages.filter((one) => one.builtin === builtin).map(({ name }) => name));

/** A group's name can be that of a package on the other side of "Built in". */
const idOf = ({ name, isPackage }: PackageNode, builtin: boolean): string =>
  isPackage ? name : `${name}.${builtin ? BUILT_IN : "*"}`;

/** Whether a row is open. Until the user says otherwise, a small schema and the top groups are. */
export function openness(
  packages: PackageEntry[],
  toggled: ReadonlyMap<string, boolean>,
): (id: string) => boolean {
  const own = treeOf(packages, false);
  const few = own.length <= FEW_PACKAGES ? own.map((node) => idOf(node, false)) : [];
  const usual = own.length === 0 ? [BUILT_IN] : few;
  return (id) => toggled.get(id) ?? usual.includes(id);
}

export function outlineRows(
  packages: PackageEntry[],
  members: ReadonlyMap<string, SymbolEntry[]>,
  isOpen: (id: string) => boolean,
): OutlineRow[] {
  function rowsOf(node: PackageNode, builtin: boolean, depth: number): OutlineRow[] {
    const { name, label, isPackage, children } = node;
    const id = idOf(node, builtin);
    const symbol = isPackage ? ({ name, kind: "package" } as const) : undefined;
    const row = { id, label, depth, expanded: isOpen(id), symbol };
    if (!row.expanded) return [row];
    const types = (members.get(id) ?? []).map((type) => ({
      id: type.name,
      label: type.name.slice(name === "" ? 0 : name.length + 1),
      depth: depth + 1,
      symbol: type,
    }));
    return [row, ...children.flatMap((child) => rowsOf(child, builtin, depth + 1)), ...types];
  }
  const builtIn = isOpen(BUILT_IN) ? treeOf(packages, true) : [];
  return [
    ...treeOf(packages, false).flatMap((node) => rowsOf(node, false, 0)),
    { id: BUILT_IN, label: "Built in", depth: 0, expanded: isOpen(BUILT_IN) },
    ...builtIn.flatMap((node) => rowsOf(node, true, 1)),
  ];
}

export function resultRows(results: SymbolEntry[]): OutlineRow[] {
  return results.map((symbol) => {
    const dot = symbol.kind === "package" ? -1 : symbol.name.lastIndexOf(".");
    const [scope, label] = [symbol.name.slice(0, Math.max(dot, 0)), symbol.name.slice(dot + 1)];
    return { id: symbol.name, label, depth: 0, symbol, scope };
  });
}
