import { WirecallError } from "../../errors.ts";
import { filesOfPackage } from "../browse/outline.ts";
import type { IndexedFile } from "../catalog/file.ts";
import { fileOf } from "../comments.ts";
import { linkedFileOf } from "../link/linker.ts";
import { pacer } from "../pace.ts";
import { partsOf } from "../parts.ts";
import { isReflectionService, type LoadControl, type Schema } from "../schema.ts";
import { fetchServices } from "../services.ts";

/** The files of a package, or the one that declares any other symbol. */
async function filesNamed(schema: Schema, symbol: string): Promise<IndexedFile[]> {
  const parts = partsOf(schema);
  try {
    const source = linkedFileOf(fileOf(await schema.find(symbol)))?.source;
    return source ? [source] : [];
  } catch (error) {
    const files = filesOfPackage(parts.catalog, symbol);
    if (files.length === 0) throw error;
    return files;
  }
}

/** Every usable file of the user and the server, but for reflection's own. */
export async function ownFiles(schema: Schema): Promise<IndexedFile[]> {
  const parts = partsOf(schema);
  await fetchServices(parts);
  const { catalog } = parts;
  // A listed service that the server cannot describe may be built in.
  const listed = (await schema.serviceNames()).flatMap(
    (name) => catalog.declaration(name)?.file ?? [],
  );
  const files = [...new Set([...catalog.files(), ...listed])].filter(
    ({ fault, origin, services }) =>
      !fault && (origin === "files" || !services.some(isReflectionService)),
  );
  if (files.length > 0) return files;
  throw new WirecallError("schema", "The schema has no files of its own.", {
    fix: "Name a server, .proto files or a protoset.",
  });
}

/** The files that hold the symbols, or all, each after those that it imports. */
export async function selectFiles(
  schema: Schema,
  symbols: string[],
  importsOf: (file: IndexedFile) => string[],
  control: LoadControl,
): Promise<IndexedFile[]> {
  const { catalog } = partsOf(schema);
  const wanted: IndexedFile[] = symbols.length === 0 ? await ownFiles(schema) : [];
  for (const symbol of symbols) wanted.push(...(await filesNamed(schema, symbol)));
  const entered = new Set<IndexedFile>();
  const ordered = new Set<IndexedFile>();
  const stack = wanted.toReversed();
  const pause = pacer(control, "Exporting");
  for (let file; (file = stack.pop());) {
    if (entered.has(file)) {
      ordered.add(file);
      continue;
    }
    await pause(entered.size, Math.max(wanted.length, entered.size + 1));
    entered.add(file);
    const imported = importsOf(file).flatMap((name) => catalog.file(name) ?? []);
    stack.push(file, ...imported.filter((each) => !entered.has(each)).reverse());
  }
  return [...ordered].filter(({ fault }) => !fault);
}
