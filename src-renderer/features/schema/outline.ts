import type { PackageEntry } from "#main/core/schema/browse/outline.ts";
import type { SymbolEntry } from "#main/core/schema/schema.ts";
import type { TreeRow } from "../../ui/tree.ts";

/** A row of the browser's tree. The one that holds the built-in packages has no symbol. */
export interface OutlineRow extends TreeRow {
  symbol?: SymbolEntry;
  /** Where a search result lies. */
  scope?: string;
}

const BUILT_IN = "(built in)";
const FEW_PACKAGES = 3;

/** Whether a row is open. Until the user says otherwise, a small schema is. */
export function openness(
  packages: PackageEntry[],
  toggled: ReadonlyMap<string, boolean>,
): (id: string) => boolean {
  const own = packages.filter(({ builtin }) => !builtin).map(({ name }) => name);
  const usual = own.length === 0 ? [BUILT_IN] : own.length <= FEW_PACKAGES ? own : [];
  return (id) => toggled.get(id) ?? usual.includes(id);
}

export function outlineRows(
  packages: PackageEntry[],
  members: ReadonlyMap<string, SymbolEntry[]>,
  isOpen: (id: string) => boolean,
): OutlineRow[] {
  function rowsOf({ name, builtin }: PackageEntry): OutlineRow[] {
    const depth = builtin ? 1 : 0;
    const symbol = { name, kind: "package" } as const;
    const types = (isOpen(name) ? (members.get(name) ?? []) : []).map((type) => ({
      id: type.name,
      label: type.name.slice(name === "" ? 0 : name.length + 1),
      depth: depth + 1,
      symbol: type,
    }));
    return [
      { id: name, label: name || "(no package)", depth, expanded: isOpen(name), symbol },
      ...types,
    ];
  }
  return [
    ...packages.filter(({ builtin }) => !builtin).flatMap(rowsOf),
    { id: BUILT_IN, label: "Built in", depth: 0, expanded: isOpen(BUILT_IN) },
    ...packages.filter(({ builtin }) => builtin && isOpen(BUILT_IN)).flatMap(rowsOf),
  ];
}

export function resultRows(results: SymbolEntry[]): OutlineRow[] {
  return results.map((symbol) => {
    const dot = symbol.kind === "package" ? -1 : symbol.name.lastIndexOf(".");
    const [scope, label] = [symbol.name.slice(0, Math.max(dot, 0)), symbol.name.slice(dot + 1)];
    return { id: symbol.name, label, depth: 0, symbol, scope };
  });
}
