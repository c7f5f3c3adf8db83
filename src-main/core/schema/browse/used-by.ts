import { referencesOf } from "../catalog/file.ts";
import { lastName, scopeOf } from "../catalog/names.ts";
import { pacer } from "../pace.ts";
import { partsOf } from "../parts.ts";
import type { Schema, SymbolEntry } from "../schema.ts";
import { fetchServices } from "../services.ts";

const MAX_USES = 200;

/** The fields, extensions and methods that name a type. `more` says that the list is cut short. */
export async function usedBy(
  schema: Schema,
  type: string,
  signal?: AbortSignal,
): Promise<{ uses: SymbolEntry[]; more: boolean }> {
  const parts = partsOf(schema);
  const { catalog } = parts;
  await fetchServices(parts);
  const isBuiltin = catalog.declaration(type)?.file.origin === "builtin";
  const uses = new Map<string, SymbolEntry>();
  const pause = pacer({ signal });
  for (const file of isBuiltin ? catalog.allFiles() : catalog.files()) {
    await pause();
    // Few files hold the name at all, and that is far quicker to see than what they use.
    if (file.fault || !file.bytes.includes(file.origin === "server" ? lastName(type) : type))
      continue;
    for (const { type: written, from, kind } of referencesOf(file)) {
      if (lastName(written) !== lastName(type)) continue;
      if (catalog.resolve(written, scopeOf(from), file)?.name !== type) continue;
      if (uses.size === MAX_USES) return { uses: [...uses.values()], more: true };
      uses.set(from, { name: from, kind });
    }
  }
  return { uses: [...uses.values()], more: false };
}
