// Compiles the schemas that ship with Wirecall into out/resources. Other people's .proto files
// come from their npm packages, so the repository holds no copy of them.
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync } from "node:fs";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { create, toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { file_buf_validate_validate } from "@bufbuild/protovalidate/gen/buf/validate/validate_pb.js";
import { packagePath } from "../src-main/core/resources.ts";
import { indexBuiltins } from "../src-main/core/schema/catalog/builtin.ts";
import { protocPath, runProtoc } from "../src-main/core/schema/protos/protoc.ts";

const work = mkdtempSync(join(tmpdir(), "wirecall-resources-"));

function protosUnder(root: string, wanted = /./): [name: string, path: string][] {
  return readdirSync(root, { recursive: true, encoding: "utf8" })
    .map((name) => name.replaceAll("\\", "/"))
    .filter((name) => name.endsWith(".proto") && wanted.test(name))
    .sort()
    .map((name) => [name, join(root, name)]);
}

function googleProtos(folder: string, wanted: RegExp): [name: string, path: string][] {
  const root = packagePath("node_modules/google-proto-files/google", folder);
  return protosUnder(root, wanted).map(([name, path]) => [`google/${folder}/${name}`, path]);
}

/** Compiles files under the given names. Imports that are not among them come from `imports`. */
async function compile(
  output: string,
  files: [name: string, path: string][],
  imports: Uint8Array,
  more: string[] = [],
): Promise<Buffer> {
  for (const [name, path] of files) {
    mkdirSync(dirname(join(work, output, name)), { recursive: true });
    copyFileSync(path, join(work, output, name));
  }
  writeFileSync(join(work, "imports"), imports);
  const flags = ["--include_imports", "--include_source_info", "--retain_options", "-oset"];
  const inputs = [...files.map(([name]) => name), ...more];
  const args = [`-I${output}`, "--descriptor_set_in=imports", ...flags, ...inputs];
  const complaints = await runProtoc(args, work);
  if (complaints !== undefined) throw new Error(`protoc failed on ${output}:\n${complaints}`);
  const set = readFileSync(join(work, "set"));
  writeFileSync(packagePath("out/resources", `${output}.binpb`), set);
  return set;
}

try {
  mkdirSync(packagePath("out/resources"), { recursive: true });
  // protovalidate's package has its descriptor, and no source.
  const validate = file_buf_validate_validate.proto;
  const builtin = await compile(
    "builtin",
    [
      ...protosUnder(protocPath("include")),
      ...googleProtos("api", /^[^/]+$/),
      ...googleProtos("rpc", /./),
      ...googleProtos("type", /./),
      ...googleProtos("longrunning", /./),
      ...protosUnder(packagePath("node_modules/@grpc/reflection/build/proto"), /^grpc\//),
      [
        "grpc/health/v1/health.proto",
        packagePath("node_modules/grpc-health-check/proto/health/v1/health.proto"),
      ],
    ],
    toBinary(FileDescriptorSetSchema, create(FileDescriptorSetSchema, { file: [validate] })),
    [validate.name],
  );
  writeFileSync(packagePath("out/resources/builtin.json"), JSON.stringify(indexBuiltins(builtin)));
  const demo = packagePath("resources/demo");
  if (existsSync(demo)) await compile("demo", protosUnder(demo), builtin);
} finally {
  rmSync(work, { recursive: true, force: true });
}
