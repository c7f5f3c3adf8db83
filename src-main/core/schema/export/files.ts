import { mkdir, realpath, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { WirecallError } from "../../errors.ts";
import { fileError } from "../../files.ts";
import type { IndexedFile } from "../catalog/file.ts";
import { partsOf } from "../parts.ts";
import { printProto } from "../print/proto.ts";

import type { LoadControl, Schema } from "../schema.ts";
import { fileNamer, type WriteControl, writeUnder } from "./output.ts";
import { encodeProtoset } from "./protoset.ts";
import { selectFiles } from "./select.ts";

/** The real paths of the files that the schema was read from. */
async function sourcePaths(schema: Schema): Promise<Set<string>> {
  const paths = new Set(
    partsOf(schema)
      .catalog.files()
      .flatMap(({ path }) => path ?? []),
  );
  return new Set(await Promise.all([...paths].map((path) => realpath(path).catch(() => path))));
}

/** Writes the files that hold the symbols, or all, and their imports. Gives how many there were. */
export async function exportProtos(
  schema: Schema,
  folder: string,
  symbols: string[] = [],
  control: WriteControl = {},
): Promise<number> {
  const { linker } = partsOf(schema);
  const nameOf = fileNamer(".proto");
  const texts = new Map<string, string>();
  function print(file: IndexedFile): string[] {
    const desc = linker.file(file);
    if (!desc) return [];
    const imports: string[] = [];
    function importAs(name: string): string {
      imports.push(name);
      return nameOf(name);
    }
    texts.set(nameOf(file.name), `${printProto(desc, schema, { importAs })}\n`);
    return imports;
  }
  await selectFiles(schema, symbols, print, control);
  await writeUnder(folder, texts, control, await sourcePaths(schema));
  return texts.size;
}

/** Writes the same files as one protoset. */
export async function exportProtoset(
  schema: Schema,
  path: string,
  symbols: string[] = [],
  control: LoadControl = {},
): Promise<number> {
  const { bytes, fileCount } = await encodeProtoset(schema, symbols, control);
  if ((await sourcePaths(schema)).has(await realpath(path).catch(() => path))) {
    const message = `The export would overwrite ${path}, one of the schema's own files.`;
    throw new WirecallError("file", message, { fix: "Choose another name." });
  }
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, bytes);
  } catch (cause) {
    throw fileError(cause, "write", path);
  }
  return fileCount;
}
