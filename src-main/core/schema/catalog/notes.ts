import type { SchemaNote } from "../schema.ts";
import type { Catalog } from "./catalog.ts";
import type { IndexedFile, Reference } from "./file.ts";
import { listNames } from "./names.ts";

export function fixFor(file: IndexedFile): string {
  return file.origin === "server"
    ? "Add the service's .proto files or a protoset beside reflection."
    : "Build the protoset with its imports (protoc --include_imports), or add one that has them.";
}

export function typeNames(references: Reference[]): string[] {
  return [...new Set(references.map(({ type }) => type.replace(/^\./, "")))];
}

function noteOn(file: IndexedFile, catalog: Catalog): SchemaNote | undefined {
  const { imports, references } = catalog.gaps(file);
  const place = file.path === undefined ? undefined : { file: file.path };
  if (file.fault) {
    return { level: "error", message: `${file.name} is skipped: ${file.fault}.`, place };
  }
  const lacking = `${file.name} imports ${listNames(imports)}, which ${
    file.origin === "server" ? "the server did not supply" : "could not be loaded"
  }.`;
  if (references.length > 0) {
    const lead = imports.length > 0 ? lacking : `${file.name} uses types that nothing declares.`;
    const message = `${lead} Missing: ${listNames(typeNames(references))}. Fields of a missing type are shown as bytes or numbers.`;
    return { level: "error", message, fix: fixFor(file), place };
  }
  if (imports.length === 0) return undefined;
  const message = `${lacking} No type is missing, so calls work; options from there are not shown.`;
  return { level: "note", message, place };
}

/** What is wrong with the descriptors that are loaded so far. */
export function catalogNotes(catalog: Catalog): SchemaNote[] {
  return catalog.files().flatMap((file) => noteOn(file, catalog) ?? []);
}
