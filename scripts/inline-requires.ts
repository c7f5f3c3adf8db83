// A build step for the command line: CommonJS libraries load each of their modules on first use.
// A call uses a small part of grpc-js, and Commander's child processes not at all.
import type { Plugin } from "vite";

const LIBRARIES = /node_modules[\\/](@grpc[\\/]grpc-js|commander)[\\/].*\.js$/;
/** As the TypeScript compiler writes the import of a sibling, and Commander that of child_process. */
const IMPORT =
  /^const (\w+_1|childProcess) = (require\(["'](?:\.|node:child_process)[^"']*["']\));$/gm;

function inline(code: string): string {
  let result = code;
  for (const [line, name = "", call = ""] of code.matchAll(IMPORT)) {
    const rest = result.replace(line, "");
    // Only a module whose members alone are used, and that is used at all, can wait.
    const isPlain = rest.includes(`${name}.`) && !new RegExp(`\\b${name}\\b(?!\\.)`).test(rest);
    if (isPlain) result = rest.replace(new RegExp(`\\b${name}\\.`, "g"), `(${call}).`);
  }
  return result;
}

export const inlineRequires: Plugin = {
  name: "inline-requires",
  transform: { filter: { id: LIBRARIES }, handler: inline },
};
