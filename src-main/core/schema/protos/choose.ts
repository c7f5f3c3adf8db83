// Where several files fit an import's name, the importer's own text tells which one it means.
import { candidateNames } from "../catalog/names.ts";
import type { Import, Source } from "./graph.ts";
import type { ImportLocator, Located } from "./imports.ts";
import { outlineOf } from "./outline.ts";

/** For each name that a file uses, the full names that it may mean. */
function needsOf(source: Source): string[][] {
  const { uses, options } = outlineOf(source);
  return [
    ...uses.map(({ type, scope }) => candidateNames(type, scope)),
    ...options.flatMap(({ extensions, scope }) =>
      extensions.map((name) => candidateNames(name, scope)),
    ),
  ];
}

function unmetBy(needs: string[][], sources: Source[]): string[][] {
  const outlines = sources.map(outlineOf);
  const isDeclared = (name: string): boolean =>
    outlines.some(({ types, extensions }) => types.has(name) || extensions.has(name));
  return needs.filter((names) => !names.some(isDeclared));
}

/** Leaves out the imports that lead nowhere. */
export async function chooseImports(
  source: Source,
  locator: ImportLocator,
  read: (path: string) => Promise<Source>,
): Promise<Map<Import, Located>> {
  const chosen = new Map<Import, Located>();
  const open: [Import, Located[]][] = [];
  for (const statement of source.imports) {
    const all = await locator.locate(statement.name, source.path);
    if (all.length === 1 && all[0] && !all[0].isGuess) chosen.set(statement, all[0]);
    else if (all.length > 0) open.push([statement, all]);
  }
  if (open.length === 0) return chosen;

  const sourceAt = async ({ path }: Located): Promise<Source[]> =>
    path === undefined
      ? []
      : read(path).then(
          (each) => [each],
          () => [],
        );
  /** The file, and what it passes on by `import public`. */
  async function offerOf(located: Located): Promise<Source[]> {
    const offer = new Set(await sourceAt(located));
    for (const { imports, path } of offer) {
      for (const { name } of imports.filter(({ modifier }) => modifier === "public")) {
        const [likeliest = {}] = await locator.locate(name, path);
        for (const each of await sourceAt(likeliest)) offer.add(each);
      }
    }
    return [...offer];
  }
  async function importsBack({ imports, path }: Source): Promise<boolean> {
    const all = await Promise.all(imports.map(({ name }) => locator.locate(name, path)));
    return all.some(([likeliest]) => likeliest?.path === source.path);
  }

  const known = await Promise.all([...chosen.values()].map(offerOf));
  let needs = unmetBy(needsOf(source), [source, ...known.flat()]);
  for (const [statement, all] of open) {
    let best: { located: Located; left: string[][]; cost: number } | undefined;
    for (const located of all) {
      const offer = await offerOf(located);
      const left = unmetBy(needs, offer);
      const isTaken = [...chosen.values()].some(({ path }) => path === located.path);
      const isOdd = isTaken || !offer[0] || (await importsBack(offer[0]));
      // Many files are called generated.proto or types.proto, so a guess has to prove itself.
      if (located.isGuess && left.length === needs.length && (isOdd || needs.length > 0)) continue;
      const cost = left.length + (isOdd ? 0.5 : 0);
      if (!best || cost < best.cost) best = { located, left, cost };
      if (cost === 0) break;
    }
    if (!best) continue;
    chosen.set(statement, best.located);
    needs = best.left;
  }
  return chosen;
}
