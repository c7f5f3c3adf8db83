import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { fileError } from "../../files.ts";
import { Cursor } from "../catalog/cursor.ts";
import type { Reference } from "../catalog/file.ts";
import { BAD_IMPORT, type Complaint, CYCLE, DUPLICATE, parseComplaints } from "./complaints.ts";
import type { Source } from "./graph.ts";
import { runProtoc } from "./protoc.ts";
import { Stage } from "./stage.ts";

/** Why a file did not compile, or what it compiled without. */
export interface Outcome {
  failure?: Complaint;
  /** Its uses of types that it cannot see. */
  uses?: (Reference & { scope: string; line: number; column: number })[];
  /** Options that protoc refused. */
  options?: Complaint[];
  /** Enums with values that differ only in case or underscores. */
  enums?: Complaint[];
  /** Names that another file declares too. */
  clashes?: Complaint[];
}

export interface BatchResult {
  /** A FileDescriptorSet of the files that compiled. */
  set: Buffer;
  /** By file name, for those of which there is something to say. */
  outcomes: [string, Outcome][];
  /** True if protoc failed and blamed no file, which need not happen again. */
  crashed?: boolean;
}

const FLAGS = ["-Isrc", "--descriptor_set_in=builtin", "--include_source_info", "--retain_options"];

/** Mends each file that is at fault by itself, or else gives it up. */
function settle(stage: Stage, found: Complaint[], input: Source): void {
  const knockOns = new Set(
    found.flatMap((each) => (BAD_IMPORT.test(each.message) ? each.name : [])),
  );
  const first = found[0];
  const cycle = found.find(({ message }) => CYCLE.test(message));
  for (const name of cycle ? (CYCLE.exec(cycle.message)?.[1]?.split(" -> ") ?? []) : []) {
    const source = stage.sources.get(name);
    if (source && cycle)
      stage.fail(source, name === cycle.name ? cycle : { name, message: cycle.message });
  }
  if (cycle && stage.failed.has(stage.sources.get(cycle.name) as Source)) return;

  let settled = false;
  for (const name of new Set(found.map((each) => each.name))) {
    const source = stage.sources.get(name);
    if (!source || knockOns.has(name) || stage.failed.has(source)) continue;
    const own = found.filter((each) => each.name === name);
    const clash = own.find(({ message }) => DUPLICATE.test(message));
    const twin = clash && stage.sources.get(DUPLICATE.exec(clash.message)?.[2] ?? "");
    const isMended = twin ? stage.separate(input, [source, twin], clash) : stage.mend(source, own);
    if (!isMended) stage.fail(source, clash ?? (own[0] as Complaint));
    settled = true;
    // Once an import is cut, other clashes may be gone too.
    if (twin) return;
  }
  if (!settled && first) stage.fail(input, found.find(({ name }) => name === input.name) ?? first);
}

/**
 * Compiles all that can be compiled. protoc stops at its first bad input and then writes nothing,
 * so each failure settles something, and the files before and after it are run again.
 */
async function compileStaged(
  inputs: Source[],
  folder: string,
  signal?: AbortSignal,
): Promise<BatchResult> {
  const stage = new Stage(inputs, folder);
  const set = new BinaryWriter();
  const clashes = new Map<Source, Complaint[]>();
  let crashed = false;

  const runs = [inputs];
  for (let waiting; (waiting = runs.shift());) {
    const run = waiting.filter((source) => !stage.failed.has(source));
    if (run.length === 0) continue;
    await stage.write();
    const names = run.map(({ name }) => `src/${name}`);
    const output = await runProtoc([...FLAGS, "-oset", ...names], folder, signal);
    if (output === undefined) {
      for (const at = new Cursor(await readFile(join(folder, "set"))); at.next();) {
        const source = stage.sources.get(at.message().seek(1)?.text() ?? "");
        const bytes = source ? stage.restore(source, at.bytes()) : at.bytes();
        set.tag(1, WireType.LengthDelimited).bytes(bytes);
      }
      continue;
    }
    const found = parseComplaints(output);
    const blamed = new Set(found.map(({ name }) => name));
    const index = run.findLastIndex(({ name }) => blamed.has(name));
    const input = run[index];
    const duplicates = found.filter(({ message }) => DUPLICATE.test(message));
    if (!input && run.length > 1) {
      runs.unshift(run.slice(0, run.length >> 1), run.slice(run.length >> 1));
    } else if (!input) {
      const [source] = run as [Source];
      stage.fail(source, { name: source.name, message: output.trim().split("\n")[0] ?? "" });
      crashed = true;
    } else if (run.length > 1 && duplicates.length > 0) {
      // Files that declare the same name may each be sound, apart.
      clashes.set(
        input,
        duplicates.filter(({ name }) => name === input.name),
      );
      runs.unshift(run.slice(0, index), [input], run.slice(index + 1));
    } else {
      settle(stage, found, input);
      runs.unshift(run.slice(0, index), run.slice(index));
    }
  }
  const outcomes = inputs.flatMap((source): BatchResult["outcomes"] => {
    const outcome = stage.outcomeOf(source);
    outcome.clashes?.push(...(clashes.get(source) ?? []));
    const isClean = Object.values(outcome).flat().length === 0;
    return isClean ? [] : [[source.name, outcome]];
  });
  return { set: Buffer.from(set.finish()), outcomes, crashed };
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
