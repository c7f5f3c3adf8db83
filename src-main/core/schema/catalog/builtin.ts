// The types that ship with Wirecall, as scripts/build-resources.ts compiles and indexes them.
import { readFileSync } from "node:fs";
import { WirecallError } from "../../errors.ts";
import { packagePath } from "../../resources.ts";
import { Cursor } from "./cursor.ts";
import { type IndexedFile, indexFile } from "./file.ts";
import { declarationsOf, Layer } from "./layer.ts";

/** A file, with the place of its descriptor in the set. */
type IndexEntry = Omit<IndexedFile, "bytes"> & { start: number; end: number };

let set: Buffer | undefined;
let layer: Layer | undefined;

function readResource(name: string): Buffer {
  try {
    return readFileSync(packagePath("out/resources", name));
  } catch (cause) {
    const fix = "Install Wirecall again. In a clone, run `npm run build`.";
    throw new WirecallError("internal", "The built-in types are missing.", { fix, cause });
  }
}

/** Their FileDescriptorSet. */
export function builtinSet(): Buffer {
  return (set ??= readResource("builtin.binpb"));
}

/** Made when Wirecall is built, since every start would else read through the whole set. */
export function indexBuiltins(all: Buffer): IndexEntry[] {
  const entries: IndexEntry[] = [];
  for (const at = new Cursor(all); at.next();) {
    const file = indexFile(at.bytes(), "builtin");
    const { bytes, ...known } = file;
    const start = bytes.byteOffset - all.byteOffset;
    const declared = declarationsOf(file).map(({ name, kind, extends: target }) => ({
      name,
      kind,
      extends: target,
    }));
    entries.push({ ...known, declared, start, end: start + bytes.length });
  }
  return entries;
}

export function builtinLayer(): Layer {
  if (layer) return layer;
  const all = builtinSet();
  const entries = JSON.parse(readResource("builtin.json").toString()) as IndexEntry[];
  layer = new Layer();
  for (const entry of entries)
    layer.add(Object.assign(entry, { bytes: all.subarray(entry.start, entry.end) }));
  return layer;
}
