import { execFile } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { systemCode, WirecallError } from "../../errors.ts";
import { packagePath, unpackedPath } from "../../resources.ts";

const BINARIES: Record<string, string> = {
  "linux-x64": "protoc-linux-x86_64",
  "linux-arm64": "protoc-linux-aarch_64",
  "darwin-x64": "protoc-osx-x86_64",
  "darwin-arm64": "protoc-osx-aarch_64",
  "win32-x64": "protoc-win64.exe",
  // There is no build for Windows on Arm, which runs this one by emulation.
  "win32-arm64": "protoc-win64.exe",
};
const NO_COMPILER = "Use a protoset or reflection, or install Wirecall again.";

/** A path in the `protoc` npm package. */
export function protocPath(...parts: string[]): string {
  const manifest = createRequire(packagePath("package.json")).resolve("protoc/package.json");
  return unpackedPath(join(dirname(manifest), ...parts));
}

/** Runs protoc in a folder that it may write to. Gives its complaints if it fails. */
export async function runProtoc(
  args: string[],
  cwd: string,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const platform = `${process.platform}-${process.arch}`;
  const binary = BINARIES[platform];
  if (!binary) {
    const message = `There is no .proto compiler for ${platform}.`;
    throw new WirecallError("schema", message, { fix: NO_COMPILER });
  }
  // A command line is too short for a big folder.
  await writeFile(join(cwd, "arguments"), args.join("\n"));
  const options = { cwd, signal, maxBuffer: 1 << 28, windowsHide: true };
  return new Promise((resolve, reject) => {
    execFile(protocPath("bin", binary), ["@arguments"], options, (error, _, stderr) => {
      if (signal?.aborted) reject(new WirecallError("cancelled", "Cancelled."));
      else if (!error) resolve(undefined);
      else if (!systemCode(error)) resolve(stderr || `protoc stopped with ${error.signal}.`);
      else {
        const message = `The .proto compiler did not start: ${error.message}`;
        reject(new WirecallError("schema", message, { fix: NO_COMPILER, cause: error }));
      }
    });
  });
}
