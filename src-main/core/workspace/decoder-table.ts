import type { SchemaSettings } from "../settings.ts";
import { rootShape } from "./files/formats.ts";
import { ROOT_FILE } from "./files/layout.ts";
import { requireFile } from "./files/store.ts";
import { type ResolveOptions, resolveRequest } from "./resolve.ts";
import type { Scope } from "./scope.ts";

/**
 * One row of the `decoder` table in wirecall.yaml, ready to load. `choose` picks it among the
 * host patterns. Only that row's files need trust.
 */
export async function decoderSchema(
  scope: Scope & { root: string },
  choose: (patterns: string[]) => string | undefined,
  options: ResolveOptions = {},
): Promise<SchemaSettings | undefined> {
  const table = requireFile(scope.root, ROOT_FILE, rootShape).data.decoder ?? {};
  const pattern = choose(Object.keys(table));
  if (pattern === undefined) return undefined;
  const row = { file: ROOT_FILE, settings: { schema: table[pattern] } };
  return (await resolveRequest([row], scope, { ...options, inherit: false })).spec.schema;
}
