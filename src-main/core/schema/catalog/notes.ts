import type { SchemaNote } from "../schema.ts";
import type { Catalog } from "./catalog.ts";
import { type Lack, notesByCause, type Problems } from "./causes.ts";
import type { IndexedFile } from "./file.ts";
import { scopeOf } from "./names.ts";

const placeOf = ({ path }: IndexedFile): SchemaNote["place"] =>
  path === undefined ? undefined : { file: path };

/** What a server's or a protoset's file does without. */
export function lackOf(file: IndexedFile, catalog: Catalog): Lack {
  const { imports, references } = catalog.gaps(file);
  const place = placeOf(file);
  const fix =
    file.origin === "server"
      ? "Add the service's .proto files (--proto, with --reflect) or a protoset beside reflection."
      : "Build the protoset with its imports (protoc --include_imports), or add one that has them.";
  return {
    file,
    fix,
    imports: imports.map((name) => ({ name, place, fix })),
    uses: references.map((use) => ({ ...use, scope: scopeOf(use.from), place })),
  };
}

/** What is wrong with all that is loaded so far. `known` is what the load itself found. */
export function catalogNotes(catalog: Catalog, known: Problems): SchemaNote[] {
  const files = catalog.files();
  const skipped = files.flatMap((file): SchemaNote[] => {
    const message = `${file.name} is skipped: ${file.fault}.`;
    return file.fault ? [{ level: "error", message, place: placeOf(file) }] : [];
  });
  const inUse = new Set(files);
  const lacks = [
    ...known.lacks.filter(({ file }) => inUse.has(file)),
    ...files.filter((file) => !file.compiled).map((file) => lackOf(file, catalog)),
  ];
  return notesByCause({ ...known, notes: [...known.notes, ...skipped], lacks }, catalog);
}
