import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileError } from "../../files.ts";
import { placeAt } from "../../text.ts";
import type { Source } from "./graph.ts";
import { runProtoc } from "./protoc.ts";
import { createStage } from "./stage.ts";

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

const FLAGS = ["-Isrc", "--descriptor_set_in=builtin", "--include_source_info", "--retain_options"];
const UNKNOWN_OPTION = /^Option "\(([\w.]+)\)[^"]*" (unknown|is resolved to)/;
export const DUPLICATE: RegExp = /^"([\w.]+)" is already defined (?:\(.*\) )?in file "(.+)"/;
export const BAD_IMPORT: RegExp = /^Import "(.+)" was not found or had errors/;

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
  const stage = await createStage(inputs, folder);
  const sets: Buffer[] = [];
  const complaints: Complaint[] = [];
  const failed = new Set<unknown>();

  async function dropOptions(found: Complaint[]): Promise<boolean> {
    let changed = false;
    for (const { name, message } of found) {
      const option = UNKNOWN_OPTION.exec(message)?.[1];
      if (option && (await stage.dropOption(option, name))) changed = true;
    }
    return changed;
  }

  /** A file whose import has failed needs no run of its own to fail too. */
  function mayCompile(source: Source): boolean {
    const bad = source.imports.find(({ target }) => failed.has(target));
    if (!bad) return true;
    failed.add(source);
    const message = `Import "${bad.name}" was not found or had errors.`;
    complaints.push({ name: source.name, message, ...placeAt(source.text, bad.start) });
    return false;
  }

  const runs = [inputs];
  for (let waiting; (waiting = runs.shift());) {
    const run = waiting.filter(mayCompile);
    if (run.length === 0) continue;
    const names = run.map(({ name }) => `src/${name}`);
    const output = await runProtoc([...FLAGS, "-oset", ...names], folder, signal);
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
      if (!clash) failed.add(culprit);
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
