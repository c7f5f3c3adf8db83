// The command line, which src-main/cli/launch.ts runs. It is built apart, as CommonJS, since on
// Node 20 only scripts can be started from V8's code cache.
import { createHash } from "node:crypto";
import { chmodSync } from "node:fs";
import { builtinModules } from "node:module";
import { defineConfig, type Plugin } from "vite";
import desktop from "./electron.vite.config.ts";
import { inlineRequires } from "./scripts/inline-requires.ts";
import { plainClock, sharedPrototypes, wholeLauncher } from "./scripts/quick-start.ts";

const { plugins = [], resolve, build } = desktop.main ?? {};

const LAUNCHER = "wirecall.cjs";

const launcher: Plugin = {
  name: "launcher",
  generateBundle(_, bundle) {
    const chunks = Object.values(bundle).filter((file) => file.type === "chunk");
    const hash = createHash("sha256");
    for (const { code } of chunks) hash.update(code);
    const own = chunks.find(({ fileName }) => fileName === LAUNCHER);
    if (!own?.code.includes("WIRECALL_BUILD_HASH")) this.error("The launcher takes no hash.");
    own.code = own.code.replace("WIRECALL_BUILD_HASH", hash.digest("hex"));
  },
  // npm marks the program as executable once, and each build writes it anew.
  writeBundle: () => chmodSync(`out/cli/${LAUNCHER}`, 0o755),
};

export default defineConfig({
  logLevel: "error",
  plugins: [...plugins, inlineRequires, sharedPrototypes, plainClock, wholeLauncher, launcher],
  resolve,
  ssr: { noExternal: true },
  build: {
    ssr: true,
    outDir: "out/cli",
    target: build?.target,
    license: build?.license,
    minify: true,
    rolldownOptions: {
      input: { wirecall: "src-main/cli/launch.ts", main: "src-main/cli/main.ts" },
      external: [/^node:/, ...builtinModules, ...(build?.rolldownOptions?.external as string[])],
      output: {
        format: "cjs",
        dynamicImportInCjs: false,
        entryFileNames: "[name].cjs",
        chunkFileNames: "[name].cjs",
      },
    },
  },
});
