import { create, createFileRegistry, type FileRegistry, fromBinary } from "@bufbuild/protobuf";
import { type FileDescriptorProto, FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { readBytes } from "../core/files.ts";
import { DEFAULT_MAX_DESCRIPTOR_SET_BYTES } from "../core/limits.ts";
import { packagePath } from "../core/resources.ts";

const BORROWED_PACKAGES = /^(google\.rpc$|grpc\.health\.|grpc\.reflection\.)/;
const LIBRARY_PACKAGES = /^(google|buf)\./;

async function readFiles(name: string): Promise<FileDescriptorProto[]> {
  const path = packagePath("out/resources", name);
  const bytes = await readBytes(path, "the demo's schema", DEFAULT_MAX_DESCRIPTOR_SET_BYTES);
  return fromBinary(FileDescriptorSetSchema, bytes).file;
}

/** The demo's own files, with health, reflection and the error details. */
export async function loadDemoRegistry(): Promise<FileRegistry> {
  const [own, builtin] = await Promise.all([readFiles("demo.binpb"), readFiles("builtin.binpb")]);
  const byName = new Map([...builtin, ...own].map((file) => [file.name, file]));
  const ordered = new Set<FileDescriptorProto>();
  const add = (file: FileDescriptorProto | undefined): void => {
    if (!file || ordered.has(file)) return;
    for (const name of file.dependency) add(byName.get(name));
    // Their comments are a hundred times the size of the demo's, and would go out by reflection.
    if (LIBRARY_PACKAGES.test(file.package)) file.sourceCodeInfo = undefined;
    ordered.add(file);
  };
  for (const file of [...own, ...builtin.filter((file) => BORROWED_PACKAGES.test(file.package))]) {
    add(byName.get(file.name));
  }
  return createFileRegistry(create(FileDescriptorSetSchema, { file: [...ordered] }));
}
