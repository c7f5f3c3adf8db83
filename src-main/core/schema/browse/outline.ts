import { builtinLayer } from "../catalog/builtin.ts";
import type { Catalog } from "../catalog/catalog.ts";
import type { IndexedFile } from "../catalog/file.ts";
import { declarationsOf } from "../catalog/layer.ts";
import { partsOf } from "../parts.ts";
import type { Schema, SymbolEntry, SymbolKind } from "../schema.ts";
import { fetchServices } from "../services.ts";

export interface PackageEntry {
  /** Empty for the files that declare none. */
  name: string;
  builtin: boolean;
}

const KIND_ORDER: SymbolKind[] = ["service", "message", "enum", "extension"];

export function filesOfPackage(catalog: Catalog, name: string): IndexedFile[] {
  return catalog.allFiles().filter((file) => file.package === name && !file.fault);
}

/** By name, the built-in ones last. */
export async function listPackages(schema: Schema): Promise<PackageEntry[]> {
  const parts = partsOf(schema);
  await fetchServices(parts);
  const builtin = new Map<string, boolean>();
  for (const { name, package: home, fault } of parts.catalog.allFiles()) {
    // A server or a protoset brings copies of the libraries that it uses.
    if (!fault) builtin.set(home, (builtin.get(home) ?? true) && builtinLayer().files.has(name));
  }
  return [...builtin]
    .map(([name, builtin]) => ({ name, builtin }))
    .sort((a, b) => Number(a.builtin) - Number(b.builtin) || (a.name < b.name ? -1 : 1));
}

/** A package's services, messages, enums and extensions, nested ones too. Nothing is linked. */
export function listTypes(schema: Schema, packageName: string): SymbolEntry[] {
  const declarations = filesOfPackage(partsOf(schema).catalog, packageName).flatMap(declarationsOf);
  const entries = new Map(declarations.map(({ name, kind }) => [name, { name, kind }]));
  return [...entries.values()].sort(
    (a, b) => KIND_ORDER.indexOf(a.kind) - KIND_ORDER.indexOf(b.kind) || (a.name < b.name ? -1 : 1),
  );
}
