import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileError } from "../../files.ts";
import { builtinSet } from "../catalog/builtin.ts";
import type { Source } from "./graph.ts";
import { runProtoc } from "./protoc.ts";
import { removeOptions, rewriteImports } from "./source-text.ts";

/** One of protoc's complaints, about a file by its compiled name. */
export interface Complaint {
  name: string;
  line?: number;
  column?: number;
  message: string;
}

export interface BatchResult {
  /** A FileDescriptorSet of the files that compiled. */
  set: Buffer;
  complaints: Complaint[];
}

const UNKNOWN_OPTION = /^Option "\(([\w.]+)\)[^"]*" (unknown|is resolved to)/;
export const DUPLICATE: RegExp = /^"([\w.]+)" is already defined (?:\(.*\) )?in file "(.+)"/;
export const BAD_IMPORT: RegExp = /^Import "(.+)" was not found or had errors/;

export function importedSources(source: Source): Source[] {
  return source.imports.flatMap(({ target }) => (typeof target === "object" ? target : []));
}

/** The files, and all that they import. */
export function closureOf(sources: Source[]): Set<Source> {
  const closure = new Set(sources);
  for (const source of closure) for (const each of importedSources(source)) closure.add(each);
  return closure;
}

/** The text that protoc gets: UTF-8, with each import under its one name, or left out if missing. */
export function stagedText(source: Source): string {
  return rewriteImports(source.text, source.imports, ({ name, target }) =>
    target === "builtin" ? name : target?.name,
  );
}

function parseComplaints(output: string): Complaint[] {
  return output.split(/\r?\n/).flatMap((text) => {
    const [, name, line, column, message] =
      /^(?:src[\\/])?([^:]+):(?:(\d+):(\d+):)? (?!warning: )(.+)$/.exec(text) ?? [];
    if (!name || !message) return [];
    const place = line ? { line: Number(line), column: Number(column) } : {};
    return { name: name.replaceAll("\\", "/"), message, ...place };
  });
}

/**
 * Compiles all that can be compiled. protoc stops at its first bad input and then writes nothing,
 * so each failure settles one file, and those before and after it are run again.
 */
async function compileStaged(
  inputs: Source[],
  folder: string,
  signal?: AbortSignal,
): Promise<BatchResult> {
  const staged = new Map([...closureOf(inputs)].map((source) => [source.name, source]));
  const unknownOptions = new Map<Source, Set<string>>();
  const stage = async (source: Source): Promise<void> => {
    const path = join(folder, "src", source.name);
    const options = unknownOptions.get(source);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(
      path,
      options ? removeOptions(stagedText(source), options) : stagedText(source),
    );
  };
  for (const source of staged.values()) await stage(source);
  await writeFile(join(folder, "builtin"), builtinSet());

  /** Drops the options that a missing import would have declared. True if that changed anything. */
  async function dropOptions(complaints: Complaint[]): Promise<boolean> {
    const changed = new Set<Source>();
    for (const { name, message } of complaints) {
      const source = staged.get(name);
      const option = UNKNOWN_OPTION.exec(message)?.[1];
      if (!source || !option) continue;
      // The import may be missing further up, behind an `import public`.
      if (![...closureOf([source])].some((each) => each.imports.some(({ target }) => !target)))
        continue;
      const options = unknownOptions.get(source) ?? new Set();
      if (!options.has(option)) changed.add(source);
      unknownOptions.set(source, options.add(option));
    }
    for (const source of changed) await stage(source);
    return changed.size > 0;
  }

  const sets: Buffer[] = [];
  const complaints: Complaint[] = [];
  const runs = [inputs];
  for (let run; (run = runs.shift());) {
    if (run.length === 0) continue;
    const flags = [
      "-Isrc",
      "--descriptor_set_in=builtin",
      "--include_source_info",
      "--retain_options",
    ];
    const names = run.map(({ name }) => `src/${name}`);
    const output = await runProtoc([...flags, "-oset", ...names], folder, signal);
    if (output === undefined) {
      sets.push(await readFile(join(folder, "set")));
      continue;
    }
    const found = parseComplaints(output);
    const blamed = new Set(found.map(({ name }) => name));
    const index = run.findIndex(({ name }) => blamed.has(name));
    const culprit = run[index];
    if (await dropOptions(found)) {
      runs.unshift(run.slice(0, Math.max(index, 0)), run.slice(Math.max(index, 0)));
    } else if (run.length > 1 && !culprit) {
      runs.unshift(run.slice(0, run.length >> 1), run.slice(run.length >> 1));
    } else if (!culprit) {
      complaints.push({ name: run[0]?.name ?? "", message: output.trim().split("\n")[0] ?? "" });
    } else {
      complaints.push(...found.filter(({ name }) => name === culprit.name));
      // Files that declare the same name may each be sound, apart.
      const clash = run.length > 1 && found.some(({ message }) => DUPLICATE.test(message));
      runs.unshift(run.slice(0, index), clash ? [culprit] : [], run.slice(index + 1));
    }
  }
  return { set: Buffer.concat(sets), complaints };
}

/** Compiles copies in a temporary folder, so nothing is ever written beside the user's files. */
export async function compileBatch(inputs: Source[], signal?: AbortSignal): Promise<BatchResult> {
  let folder: string | undefined;
  try {
    folder = await mkdtemp(join(tmpdir(), "wirecall-protoc-"));
    return await compileStaged(inputs, folder, signal);
  } catch (cause) {
    throw fileError(cause, "compile in the temporary folder", tmpdir());
  } finally {
    if (folder) await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
