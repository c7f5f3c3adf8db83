// The command line, which src-main/cli/launch.ts runs. It is built apart, as CommonJS, since on
// Node 20 only scripts can be started from V8's code cache.
import { builtinModules } from "node:module";
import { defineConfig } from "vite";
import desktop from "./electron.vite.config.ts";

const { plugins, resolve, build } = desktop.main ?? {};

export default defineConfig({
  logLevel: "error",
  plugins,
  resolve,
  ssr: { noExternal: true },
  build: {
    ssr: true,
    outDir: "out/cli",
    target: build?.target,
    license: build?.license,
    minify: true,
    rolldownOptions: {
      input: { launch: "src-main/cli/launch.ts", main: "src-main/cli/main.ts" },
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
