// Runs the chunks in out/cli, each from V8's code cache if an earlier run has left one.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { Script } from "node:vm";
import { packagePath } from "../core/resources.ts";
import { type Chunk, readCode, writeCode } from "./code-cache.ts";

type Module = { exports: object };
type Wrapper = (...scope: [object, (name: string) => unknown, Module, string, string]) => void;

const [, script = "", ...args] = process.argv;
const word = basename(script).startsWith("grpcurl") ? "grpcurl" : (args[0] ?? "");
const command = /^[a-z]{1,20}$/.test(word) ? word : "none";
const folder = packagePath("out/cli");
const requireOther = createRequire(join(folder, "main.cjs"));
const modules = new Map<string, Module>();
const uncached = new Map<Chunk, Script>();

function load(name: string): unknown {
  if (!name.startsWith("./")) return requireOther(name);
  const known = modules.get(name);
  if (known) return known.exports;
  const module = { exports: {} };
  modules.set(name, module);
  const filename = join(folder, name);
  const chunk = { name, source: readFileSync(filename) };
  const cachedData = readCode(command, chunk);
  const text = `(function (exports, require, module, __filename, __dirname) {${chunk.source.toString()}\n})`;
  const compiled = new Script(text, { filename, cachedData });
  if (!cachedData || compiled.cachedDataRejected) uncached.set(chunk, compiled);
  (compiled.runInThisContext() as Wrapper)(module.exports, load, module, filename, folder);
  return module.exports;
}

process.on("exit", (code) => {
  // Only a run that did its work knows which functions are worth keeping.
  if (code === 0 && !args.some((arg) => /^--?h(elp)?$/.test(arg))) writeCode(command, uncached);
});
load("./main.cjs");
