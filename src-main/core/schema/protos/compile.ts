import { createHash } from "node:crypto";
import { availableParallelism } from "node:os";
import { builtinSet } from "../catalog/builtin.ts";
import type { Problems } from "../catalog/causes.ts";
import { Cursor } from "../catalog/cursor.ts";
import { type IndexedFile, indexFile } from "../catalog/file.ts";
import type { ImportRoot, LoadControl } from "../schema.ts";
import type { BatchResult } from "./batch.ts";
import { pruneCache, readCached, writeCached } from "./cache.ts";
import { closureOf, importedSources } from "./closure.ts";
import { readGraph, type Source } from "./graph.ts";
import { problemsOf } from "./notes.ts";

export interface CompiledProtos {
  files: IndexedFile[];
  roots: ImportRoot[];
  folders: string[];
  problems: Problems;
}

// Batches give progress, use several cores, and keep an edit from recompiling a whole big folder.
const BATCH_FILES = 250;
const MAX_COMPILERS = 4;

const hashOf = (data: string | Buffer): string => createHash("sha256").update(data).digest("hex");

function hashSource({ name, imports, text }: Source): string {
  const targets = imports.map(({ target }) =>
    typeof target === "object" ? [target.name] : target,
  );
  return hashOf(`${JSON.stringify([name, targets])}\n${text}`);
}

/** Imports before their importers, so that a fault is reported at its cause first. */
function inImportOrder(sources: Source[]): Source[] {
  const entered = new Set<Source>();
  const ordered = new Set<Source>();
  const stack = sources.toReversed();
  for (let source; (source = stack.pop());) {
    if (entered.has(source)) ordered.add(source);
    else {
      entered.add(source);
      stack.push(source, ...importedSources(source).filter((each) => !entered.has(each)));
    }
  }
  return [...ordered];
}

async function compileAll(sources: Source[], control: LoadControl): Promise<BatchResult[]> {
  const batches = Array.from({ length: Math.ceil(sources.length / BATCH_FILES) }, (_, index) =>
    sources.slice(index * BATCH_FILES, (index + 1) * BATCH_FILES),
  );
  // The built-in set changes with protoc, so it stands for the compiler's version too.
  const compiler = hashOf(builtinSet());
  const hashes = new Map<Source, string>();
  const keyOf = (batch: Source[]): string => {
    const parts = [...closureOf(batch)].map((source) => {
      const hash = hashes.get(source) ?? hashSource(source);
      hashes.set(source, hash);
      return hash;
    });
    return hashOf([compiler, batch.length, ...parts].join());
  };

  const results: BatchResult[] = [];
  const waiting = batches.entries();
  let done = 0;
  let wrote = false;
  async function work(): Promise<void> {
    for (const [index, batch] of waiting) {
      control.signal?.throwIfAborted();
      control.onProgress?.({ done, total: sources.length, label: "Compiling" });
      const key = keyOf(batch);
      let result = await readCached(key);
      if (!result) {
        const { compileBatch } = await import("./batch.ts");
        result = await compileBatch(batch, control.signal);
        if (!result.crashed) await writeCached(key, result);
        wrote = true;
      }
      results[index] = result;
      done += batch.length;
    }
  }
  const workers = Array.from({ length: Math.min(availableParallelism(), MAX_COMPILERS) }, work);
  // Each gets to remove its temporary folder before a failure is reported.
  await Promise.allSettled(workers);
  await Promise.all(workers);
  if (wrote) await pruneCache();
  return results;
}

/** Compiles files and folders with their imports. A bad file is left out, with a note. */
export async function compileProtos(
  entries: string[],
  importPaths: string[],
  control: LoadControl,
): Promise<CompiledProtos> {
  const graph = await readGraph(entries, importPaths, control);
  const sources = inImportOrder(graph.sources);
  const results = await compileAll(sources, control);
  const compiled = new Map<string, IndexedFile>();
  for (const { set } of results) {
    for (const at = new Cursor(set); at.next();) {
      const file = indexFile(at.bytes(), "files");
      compiled.set(file.name, file);
    }
  }
  const outcomes = new Map(results.flatMap((result) => result.outcomes));
  const files = sources.flatMap((source) => {
    const file = compiled.get(source.name);
    const lacksTypes = Boolean(outcomes.get(source.name)?.uses?.length);
    return file ? Object.assign(file, { path: source.path, compiled: { lacksTypes } }) : [];
  });
  const problems = problemsOf(sources, outcomes, compiled);
  problems.notes.unshift(...graph.notes);
  return { files, problems, roots: graph.roots, folders: graph.folders };
}
