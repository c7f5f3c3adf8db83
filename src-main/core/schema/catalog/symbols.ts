import type { CallKind } from "../../transport/call.ts";
import { pacer } from "../pace.ts";
import type { SymbolEntry, SymbolKind } from "../schema.ts";
import type { Catalog } from "./catalog.ts";
import { methodKind, walkFile } from "./file.ts";
import { joinName } from "./names.ts";

/**
 * Every symbol of a catalog, as columns: googleapis has half a million, which share far fewer
 * words. A symbol is its row's number, and comes after its parent.
 */
export interface SymbolTable {
  /** The distinct own names. A package's is its whole dotted name. */
  words: string[];
  word: number[];
  /** -1 for a package. */
  parent: number[];
  kind: SymbolKind[];
  callKinds: Map<number, CallKind>;
  /** The rows from here on are built in. */
  firstBuiltin: number;
}

const SKIP = -2;

async function buildTable(catalog: Catalog): Promise<SymbolTable> {
  const table: SymbolTable = {
    words: [],
    word: [],
    parent: [],
    kind: [],
    callKinds: new Map(),
    firstBuiltin: Infinity,
  };
  const wordIds = new Map<string, number>();
  const packages = new Map<string, number>();
  function add(kind: SymbolKind, name: string, parent: number): number {
    let word = wordIds.get(name);
    if (word === undefined) wordIds.set(name, (word = table.words.push(name) - 1));
    table.word.push(word);
    table.parent.push(parent);
    return table.kind.push(kind) - 1;
  }

  const pause = pacer();
  for (const file of catalog.allFiles()) {
    await pause();
    if (file.fault) continue;
    if (file.origin === "builtin")
      table.firstBuiltin = Math.min(table.firstBuiltin, table.kind.length);
    const root = packages.get(file.package) ?? add("package", file.package, -1);
    packages.set(file.package, root);
    walkFile(file, "everything", root, (kind, name, parent, body) => {
      if (parent === SKIP || kind === "entry") return SKIP;
      // The oneof that a compiler makes for an `optional` field.
      if (kind === "oneof" && name.startsWith("_")) return SKIP;
      const owner = parent === root && catalog.declaration(joinName(file.package, name))?.file;
      if (owner && owner !== file) return SKIP;
      const row = add(kind, name, parent);
      if (kind === "method") table.callKinds.set(row, methodKind(body));
      return row;
    });
  }
  return table;
}

const tables = new WeakMap<Catalog, { revision: number; table: Promise<SymbolTable> }>();

export function symbolTable(catalog: Catalog): Promise<SymbolTable> {
  let known = tables.get(catalog);
  if (known?.revision !== catalog.revision) {
    tables.set(catalog, (known = { revision: catalog.revision, table: buildTable(catalog) }));
  }
  return known.table;
}

function wordAt(table: SymbolTable, row: number): string {
  return table.words[table.word[row] ?? -1] ?? "";
}

export function nameAt(table: SymbolTable, row: number): string {
  return row < 0 ? "" : joinName(nameAt(table, table.parent[row] ?? -1), wordAt(table, row));
}

export function entryAt(table: SymbolTable, row: number): SymbolEntry {
  const callKind = table.callKinds.get(row);
  const entry = { name: nameAt(table, row), kind: table.kind[row] ?? "package" };
  return callKind ? { ...entry, callKind } : entry;
}

/** The rows whose own name is one of these. */
export function rowsNamed(table: SymbolTable, names: string[]): number[] {
  const words = names.map((name) => table.words.indexOf(name));
  const rows: number[] = [];
  table.word.forEach((word, row) => words.includes(word) && rows.push(row));
  return rows;
}
