import { readFileSync } from "node:fs";
import { WirecallError } from "../../errors.ts";
import { packagePath } from "../../resources.ts";
import { Cursor } from "./cursor.ts";
import { indexFile } from "./file.ts";
import { Layer } from "./layer.ts";

let set: Buffer | undefined;
let layer: Layer | undefined;

/** The FileDescriptorSet that scripts/build-resources.ts makes. */
export function builtinSet(): Buffer {
  try {
    return (set ??= readFileSync(packagePath("out/resources/builtin.binpb")));
  } catch (cause) {
    const fix = "Install Wirecall again. In a clone, run `npm run build`.";
    throw new WirecallError("internal", "The built-in types are missing.", { fix, cause });
  }
}

export function builtinLayer(): Layer {
  if (layer) return layer;
  const at = new Cursor(builtinSet());
  layer = new Layer();
  while (at.next()) layer.add(indexFile(at.bytes(), "builtin"));
  return layer;
}
