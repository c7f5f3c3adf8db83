import type { Import, Source } from "./graph.ts";

type Skips = (statement: Import) => boolean;

export function importedSources(source: Source, skips?: Skips): Source[] {
  return source.imports.flatMap((statement) =>
    typeof statement.target === "object" && !skips?.(statement) ? statement.target : [],
  );
}

/** The files, and all that they import. */
export function closureOf(sources: Source[], skips?: Skips): Set<Source> {
  const closure = new Set(sources);
  for (const source of closure)
    for (const each of importedSources(source, skips)) closure.add(each);
  return closure;
}
