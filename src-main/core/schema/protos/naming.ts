import { basename, dirname, join, sep } from "node:path";
import { nameUnder } from "./folders.ts";
import type { Source } from "./graph.ts";

interface Roots {
  /** From the user and from buf.yaml, in their order. */
  declared: string[];
  found: string[];
  openedFolders: string[];
}

function isPlain(name: string): boolean {
  return name.split("/").every((part) => /^[^\0-\x1f\\:"]+$/.test(part) && !/^\.\.?$/.test(part));
}

function* possibleNames(source: Source, imported: string[], roots: Roots): Iterable<string> {
  const { path } = source;
  const under = (folders: string[]): string[] =>
    folders.flatMap((folder) => nameUnder(folder, path) ?? []);
  yield* imported;
  yield* under(roots.declared);
  const packagePath = source.package.replaceAll(".", "/");
  if (packagePath && dirname(path).endsWith(join(sep, packagePath))) {
    yield `${packagePath}/${basename(path)}`;
  }
  yield* under(roots.found).sort((a, b) => a.length - b.length);
  yield* under(roots.openedFolders);
  const parts = path.split(sep).map((part) => part.replace(/[\0-\x1f\\:"]/g, "_") || "_");
  for (let count = 1; count <= parts.length; count++) yield parts.slice(-count).join("/");
  for (let count = 2; ; count++) yield `${count}/${parts.at(-1)}`;
}

/** Gives each file a name of its own: the one that it is imported by, or its path under a root. */
export function nameSources(sources: Source[], roots: Roots): void {
  const importedAs = new Map<Source, string[]>();
  for (const statement of sources.flatMap((source) => source.imports)) {
    const { target, spelling: name = statement.name } = statement;
    if (typeof target !== "object") continue;
    const names = importedAs.get(target) ?? [];
    if (!names.includes(name)) importedAs.set(target, [...names, name]);
  }
  // Compared without case, since the files are compiled from a disk that may ignore it.
  const taken = new Set<string>();
  for (const source of new Set([...importedAs.keys(), ...sources])) {
    for (const name of possibleNames(source, importedAs.get(source) ?? [], roots)) {
      if (!isPlain(name) || taken.has(name.toLowerCase())) continue;
      source.name = name;
      taken.add(name.toLowerCase());
      break;
    }
  }
}
