import type { AnyDesc, DescFile } from "@bufbuild/protobuf";
import { nestedTypes } from "@bufbuild/protobuf/reflect";
import { filesOfPackage } from "../browse/outline.ts";
import { builtinLayer } from "../catalog/builtin.ts";
import type { IndexedFile } from "../catalog/file.ts";
import { fileOf } from "../comments.ts";
import { fileNamer, type WriteControl, writeUnder } from "../export/output.ts";
import { ownFiles } from "../export/select.ts";
import { isMissing } from "../link/link-file.ts";
import type { Declared } from "../members.ts";
import { pacer } from "../pace.ts";
import { partsOf } from "../parts.ts";
import { optionReader } from "../print/proto.ts";
import type { LoadControl, Schema } from "../schema.ts";
import { fetchServices } from "../services.ts";
import { type DocsContext, type Documented, indexMarkdown, localName } from "./pages.ts";
import { packageMarkdown } from "./pages.ts";

function sectionsOf(desc: AnyDesc): Documented[] {
  if (desc.kind === "file") return [...nestedTypes(desc)];
  return "typeName" in desc ? [desc] : [desc.parent];
}

function typesUsedBy(desc: Documented): Documented[] {
  if (desc.kind === "enum") return [];
  if (desc.kind === "service") return desc.methods.flatMap(({ input, output }) => [input, output]);
  const fields = desc.kind === "message" ? desc.fields : [desc];
  return fields.flatMap((field) => field.message ?? field.enum ?? []);
}

/** The symbols, or all of the schema's own, with every type that they lead to. */
async function collect(
  schema: Schema,
  symbols: string[],
  control: LoadControl,
): Promise<Documented[]> {
  const parts = partsOf(schema);
  const files: IndexedFile[] = symbols.length === 0 ? await ownFiles(schema) : [];
  const found = new Map<string, Documented>();
  const add = (descs: Documented[]): void => {
    for (const desc of descs) {
      if (!found.has(desc.typeName) && !isMissing(desc)) found.set(desc.typeName, desc);
    }
  };
  for (const symbol of symbols) {
    await fetchServices(parts);
    const ofPackage = filesOfPackage(parts.catalog, symbol);
    if (ofPackage.length > 0) files.push(...ofPackage);
    else add(sectionsOf(await schema.find(symbol)));
  }
  // Libraries come along as imports. Of those, the types in use are enough.
  const isLibrary = ({ name }: IndexedFile): boolean =>
    symbols.length === 0 && builtinLayer().files.has(name);
  const wanted = files.every(isLibrary)
    ? files
    : files.filter((file) => !isLibrary(file) || file.services.length > 0);
  const pause = pacer(control, "Reading");
  for (const [index, file] of wanted.entries()) {
    await pause(index, wanted.length);
    const desc = parts.linker.file(file);
    if (desc) add(sectionsOf(desc));
  }
  for (const desc of found.values()) add(typesUsedBy(desc));
  return [...found.values()];
}

/** Writes cross-linked Markdown: a page for each package, and index.md. Gives how many pages. */
export async function writeDocs(
  schema: Schema,
  folder: string,
  symbols: string[] = [],
  control: WriteControl = {},
): Promise<number> {
  const nameOf = fileNamer(".md", ["index.md"]);
  const pageOf = (name: string): string => nameOf(`${name || "no-package"}.md`);
  const byPackage = new Map<string, Documented[]>();
  const urls = new Map<string, string>();
  const types = await collect(schema, symbols, control);
  for (const desc of types.sort((a, b) => (a.typeName < b.typeName ? -1 : 1))) {
    const { package: name } = desc.file.proto;
    if (!byPackage.has(name)) byPackage.set(name, []);
    byPackage.get(name)?.push(desc);
    urls.set(desc.typeName, `${pageOf(name)}#${localName(desc)}`);
  }

  const readers = new Map<DescFile, (desc: Declared) => string[]>();
  const context: DocsContext = {
    urlOf: (type) => urls.get(type),
    optionsOf(desc) {
      const reader = readers.get(fileOf(desc)) ?? optionReader(fileOf(desc), schema);
      readers.set(fileOf(desc), reader);
      return reader(desc);
    },
  };
  const packages = [...byPackage].sort(([a], [b]) => (a < b ? -1 : 1));
  const pages = new Map<string, string>();
  const pause = pacer(control, "Writing");
  for (const [name, descs] of packages) {
    await pause(pages.size, packages.length);
    pages.set(pageOf(name), packageMarkdown(name, descs, context));
    readers.clear();
  }
  pages.set(
    "index.md",
    indexMarkdown(
      packages.map(([name, descs]) => [name, pageOf(name), descs]),
      context,
    ),
  );
  await writeUnder(folder, pages, control);
  return pages.size;
}
