import { toBinary } from "@bufbuild/protobuf";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { FileDescriptorProtoSchema } from "@bufbuild/protobuf/wkt";
import type { IndexedFile } from "../catalog/file.ts";
import { linkedFileOf } from "../link/linker.ts";
import { partsOf } from "../parts.ts";
import type { LoadControl, Schema } from "../schema.ts";
import { selectFiles } from "./select.ts";

function field(number: number, bytes: Uint8Array): Uint8Array[] {
  const head = new BinaryWriter().tag(number, WireType.LengthDelimited).uint32(bytes.length);
  return [head.finish(), bytes];
}

/**
 * A FileDescriptorSet of the files that hold the symbols, or of all, with their imports first.
 * A compiler's files keep their bytes. A server's are written as repaired, so other tools read them.
 */
export async function encodeProtoset(
  schema: Schema,
  symbols: string[] = [],
  control: LoadControl = {},
): Promise<{ bytes: Buffer; fileCount: number }> {
  const { linker } = partsOf(schema);
  const repaired = (file: IndexedFile): ReturnType<typeof linkedFileOf> => {
    const desc = file.origin === "server" ? linker.file(file) : undefined;
    return desc && linkedFileOf(desc);
  };
  function importsOf(file: IndexedFile): string[] {
    const proto = repaired(file)?.desc.proto;
    return proto ? [...proto.dependency, ...proto.optionDependency] : file.imports;
  }
  function bytesOf(file: IndexedFile): Uint8Array {
    const linked = repaired(file);
    if (!linked) return file.bytes;
    const comments = linked.sourceInfo ? field(9, linked.sourceInfo) : [];
    return Buffer.concat([toBinary(FileDescriptorProtoSchema, linked.desc.proto), ...comments]);
  }
  const files = await selectFiles(schema, symbols, importsOf, control);
  const bytes = Buffer.concat(files.flatMap((file) => field(1, bytesOf(file))));
  return { bytes, fileCount: files.length };
}
