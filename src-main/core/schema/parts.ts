import { WirecallError } from "../errors.ts";
import type { Catalog } from "./catalog/catalog.ts";
import type { Problems } from "./catalog/causes.ts";
import type { Linker } from "./link/linker.ts";
import type { Server } from "./reflection/server.ts";
import type { Schema } from "./schema.ts";

/** What stands behind a Schema, for the code in this folder. */
export interface SchemaParts {
  catalog: Catalog;
  linker: Linker;
  server?: Server;
  /** What the load itself found. */
  problems: Problems;
  /** Why there is no server, in a schema of the built-in files that stands in for one. */
  refusal?: WirecallError;
}

const partsBySchema = new WeakMap<Schema, SchemaParts>();

export function attachParts(schema: Schema, parts: SchemaParts): Schema {
  partsBySchema.set(schema, parts);
  return schema;
}

export function partsOf(schema: Schema): SchemaParts {
  const parts = partsBySchema.get(schema);
  if (!parts) throw new WirecallError("internal", "The schema did not come from loadSchema.");
  return parts;
}
