#!/usr/bin/env node
// The `wirecall` program. It runs the chunks in out/cli, each from V8's code cache if there is one.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { Script } from "node:vm";
import { type Chunk, readCache, writeCache } from "./code-cache.ts";

type Module = { exports: object };
type Wrapper = (...scope: [object, (name: string) => unknown, Module, string, string]) => void;

const [, script = "", ...args] = process.argv;
const word = basename(script).startsWith("grpcurl") ? "grpcurl" : (args[0] ?? "");
const command = /^[a-z]{1,20}$/.test(word) ? word : "none";
const folder = import.meta.dirname;
const requireOther = createRequire(join(folder, "main.cjs"));
const modules = new Map<string, Module>();
const chunks = readCache(command);
const uncached = new Map<Chunk, Script>();

function wrapped(code: string): Buffer {
  return Buffer.from(`(function (exports, require, module, __filename, __dirname) {${code}\n})`);
}

function load(name: string): unknown {
  if (!name.startsWith("./")) return requireOther(name);
  const known = modules.get(name);
  if (known) return known.exports;
  const module = { exports: {} };
  modules.set(name, module);
  const filename = join(folder, name);
  const chunk: Chunk = chunks.get(name) ?? { source: wrapped(readFileSync(filename, "utf8")) };
  const cachedData = chunk.code;
  chunks.set(name, chunk);
  const compiled = new Script(chunk.source.toString(), { filename, cachedData });
  if (!cachedData || compiled.cachedDataRejected) uncached.set(chunk, compiled);
  (compiled.runInThisContext() as Wrapper)(module.exports, load, module, filename, folder);
  return module.exports;
}

process.on("exit", (code) => {
  // Only a run that did its work knows which functions are worth keeping.
  if (code !== 0 || uncached.size === 0 || args.some((arg) => /^--?h(elp)?$/.test(arg))) return;
  for (const [chunk, compiled] of uncached) chunk.code = compiled.createCachedData();
  writeCache(command, chunks);
});
load("./main.cjs");
