// Build steps for the command line, each of which takes a little off every start.
import type { Plugin } from "vite";

/**
 * protobuf-es describes descriptor.proto at its start, and gives each of some 200 fields a prototype
 * of its own with the same defaults. V8 builds a shape for each. One for each kind serves as well.
 */
export const sharedPrototypes: Plugin = {
  name: "shared-prototypes",
  transform: {
    filter: { id: /@bufbuild[\\/]protobuf[\\/].*codegenv2[\\/]boot\.js$/ },
    handler(code) {
      let count = 0;
      const shared = code.replace(
        /Object\.create\((?=\{)/g,
        (call) => `${call}prototypes[${count++}] ??= `,
      );
      return `const prototypes = [];\n${shared}`;
    },
  },
};

/** The first use of the global `performance` loads nine of Node's modules. This is the same clock. */
export const plainClock: Plugin = {
  name: "plain-clock",
  transform: {
    filter: { id: /src-main[\\/].*\.ts$/, code: "performance.now()" },
    handler: (code) => code.replace(/(?<![\w.])performance\.now\(\)/g, "(process.uptime() * 1000)"),
  },
};

/** The launcher gets a copy of its own, so that Node's loader need not find a second file. */
export const wholeLauncher: Plugin = {
  name: "whole-launcher",
  enforce: "pre",
  async resolveId(source, importer) {
    if (!importer?.endsWith("code-cache.ts") || !source.endsWith("/home.ts")) return undefined;
    const found = await this.resolve(source, importer);
    return found && `${found.id}?launcher`;
  },
};
