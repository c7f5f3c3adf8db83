import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { loadSchema } from "#main/core/schema/load.ts";
import { protocPath } from "#main/core/schema/protos/protoc.ts";
import { packagePath } from "#main/core/resources.ts";
import { tempFolder } from "./temp.ts";

type Protos = string | Record<string, string>;

const filesOf = (protos: Protos) =>
  typeof protos === "string" ? { "test.proto": protos } : protos;

/** Compiles .proto text, or several files by name. It throws if any of them fails. */
export async function schemaOf(protos: Protos) {
  const schema = await loadSchema({ protos: [tempFolder(filesOf(protos))] });
  const failure = schema.notes().find(({ level }) => level === "error");
  if (failure) throw new Error(`${failure.place?.file}:${failure.place?.line}: ${failure.message}`);
  return schema;
}

/** What plain protoc makes of the files, with the built-in types to import from. */
export function protosetOf(
  protos: Protos,
  {
    flags = ["--include_imports", "--include_source_info"],
    inputs = Object.keys(filesOf(protos)),
  } = {},
) {
  const builtin = readFileSync(packagePath("out/resources/builtin.binpb"));
  const cwd = tempFolder({ ...filesOf(protos), builtin });
  const args = ["-I.", "--descriptor_set_in=builtin", "-oset", ...flags, ...inputs];
  execFileSync(process.execPath, [protocPath("protoc.cjs"), ...args], { cwd, stdio: "pipe" });
  return readFileSync(join(cwd, "set"));
}

export const filesIn = (set) => fromBinary(FileDescriptorSetSchema, set).file;
export const setOf = (file) =>
  toBinary(FileDescriptorSetSchema, create(FileDescriptorSetSchema, { file }));
export const descriptorsOf = (protos) => filesIn(protosetOf(protos));
