import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { builtinSet } from "../catalog/builtin.ts";
import type { Source } from "./graph.ts";
import { removeOptions, rewriteImports } from "./source-text.ts";

/** Copies of some files and their imports, in a folder where protoc runs. */
export interface Stage {
  /** Drops an option that a missing import would have declared. True if that changed a file. */
  dropOption(option: string, usedIn: string): Promise<boolean>;
}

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

const missingOf = ({ imports }: Source): string[] =>
  imports.flatMap(({ name, target }) => (target ? [] : name));

export async function createStage(inputs: Source[], folder: string): Promise<Stage> {
  const sources = [...closureOf(inputs)];
  const texts = new Map<Source, string>();
  async function put(source: Source, text: string): Promise<boolean> {
    if (texts.get(source) === text) return false;
    texts.set(source, text);
    const path = join(folder, "src", source.name);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, text);
    return true;
  }
  for (const source of sources) await put(source, stagedText(source));
  await writeFile(join(folder, "builtin"), builtinSet());

  return {
    async dropOption(option, usedIn) {
      const user = sources.find(({ name }) => name === usedIn);
      // The import may be missing further up, behind an `import public`.
      if (!user || [...closureOf([user])].flatMap(missingOf).length === 0) return false;
      // Other files that lack the same import lack the option too, and each would cost a run.
      const missing = missingOf(user);
      const alike = sources.filter(
        (each) => each === user || missingOf(each).some((name) => missing.includes(name)),
      );
      let changed = false;
      for (const source of alike) {
        const text = texts.get(source) ?? "";
        if (text.includes(option) && (await put(source, removeOptions(text, option))))
          changed = true;
      }
      return changed;
    },
  };
}
