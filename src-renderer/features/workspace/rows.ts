import { foldersDownTo, parentOf, REQUESTS } from "#main/core/workspace/files/layout.ts";
import type { Entry } from "#main/core/workspace/files/tree.ts";
import type { TreeRow } from "../../ui/tree.ts";

export interface Row extends TreeRow {
  entry: Entry;
  /** True for a closed folder that holds something broken. */
  hidesProblem: boolean;
}

/** A workspace up to this size starts with its folders open. */
const SMALL = 60;

function withFolders(entries: Entry[]): Set<string> {
  return new Set(entries.flatMap(({ path }) => foldersDownTo(path)));
}

/** The rows in view. A filter shows what matches all of its words, inside its folders. */
export function visibleRows(
  entries: Entry[],
  toggled: Record<string, boolean>,
  filter: string,
): Row[] {
  const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = ({ name, path, method = "" }: Entry): boolean => {
    const text = `${name} ${path.slice(REQUESTS.length)} ${method}`.toLowerCase();
    return words.every((word) => text.includes(word));
  };
  const found = words.length > 0 ? withFolders(entries.filter(matches)) : undefined;
  const troubled = withFolders(entries.filter(({ problem }) => problem));
  const depths = new Map([[REQUESTS, 0]]);
  const rows: Row[] = [];
  for (const entry of entries) {
    const { kind, path, name } = entry;
    const depth = depths.get(parentOf(path));
    if (depth === undefined || found?.has(path) === false) continue;
    const expanded =
      kind === "folder" ? !!found || (toggled[path] ?? entries.length <= SMALL) : undefined;
    if (expanded) depths.set(path, depth + 1);
    rows.push({
      id: path,
      label: name,
      depth,
      expanded,
      entry,
      hidesProblem: expanded === false && troubled.has(path),
    });
  }
  return rows;
}
