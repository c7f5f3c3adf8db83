// A general fuzzy matcher scores every full name and keeps a result for each, which is too slow
// for half a million. Here each distinct word is scored once, and rows only add those scores up.
import type { SymbolEntry, SymbolKind } from "../schema.ts";
import { entryAt, type SymbolTable } from "./symbols.ts";

const KIND_BONUS: Record<SymbolKind, number> = {
  service: 24,
  method: 22,
  message: 20,
  enum: 18,
  package: 12,
  extension: 10,
  field: 2,
  oneof: 1,
  value: 0,
};
const BUILTIN_PENALTY = 12;
const MAX_TERMS = 8;

interface Prepared {
  folded: string[];
  /** Which letters each word has, to rule most of them out at once. */
  letters: Int32Array;
  bonus: Int8Array;
  word: Int32Array;
  parent: Int32Array;
  /** The scores of the last query's leading terms. */
  scopes: Map<string, Uint8Array>;
}

const fold = (text: string): string => text.toLowerCase().replaceAll("_", "");

function lettersOf(text: string): number {
  let letters = 0;
  for (let at = 0; at < text.length; at++) letters |= 1 << (text.charCodeAt(at) & 31);
  return letters;
}

const preparedTables = new WeakMap<SymbolTable, Prepared>();

function prepare(table: SymbolTable): Prepared {
  let prepared = preparedTables.get(table);
  if (!prepared) {
    const folded = table.words.map(fold);
    const bonus = new Int8Array(table.kind.length);
    table.kind.forEach((kind, row) => {
      bonus[row] = KIND_BONUS[kind] - (row < table.firstBuiltin ? 0 : BUILTIN_PENALTY);
    });
    const letters = new Int32Array(folded.map(lettersOf));
    const [word, parent] = [new Int32Array(table.word), new Int32Array(table.parent)];
    prepared = { folded, letters, bonus, word, parent, scopes: new Map() };
    preparedTables.set(table, prepared);
  }
  return prepared;
}

/** 0 for no match. The whole word beats its start, then any part, then letters with gaps. */
function scoreWord(word: string, term: string): number {
  const extra = Math.min(word.length - term.length, 30);
  const at = word.indexOf(term);
  const isPart = at >= 0 && word.includes(".") && `.${word}.`.includes(`.${term}.`);
  // A part of a package's name is a word too.
  if (isPart) return 200 - (extra >> 2);
  if (at === 0) return extra === 0 ? 200 : 160 - extra;
  if (at > 0) return 120 - extra;
  let gaps = 0;
  let from = 0;
  for (let index = 0; index < term.length; index++) {
    const next = word.indexOf(term.charAt(index), from);
    if (next === -1) return 0;
    if (next > from) gaps++;
    from = next + 1;
  }
  return Math.max(80 - gaps * 8 - extra, 1);
}

function scoreWords({ folded, letters }: Prepared, term: string): Uint8Array {
  const scores = new Uint8Array(folded.length);
  const wanted = lettersOf(term);
  for (let word = 0; word < folded.length; word++) {
    if (((letters[word] ?? 0) & wanted) === wanted)
      scores[word] = scoreWord(folded[word] ?? "", term);
  }
  return scores;
}

/** For each row, the best score among its own name and those around it. */
function scoreScopes(prepared: Prepared, term: string): Uint8Array {
  const { word, parent } = prepared;
  const ofWords = scoreWords(prepared, term);
  const scores = new Uint8Array(word.length);
  for (let row = 0; row < word.length; row++) {
    const above = parent[row] ?? -1;
    scores[row] = Math.max(ofWords[word[row] ?? 0] ?? 0, above < 0 ? 0 : (scores[above] ?? 0));
  }
  return scores;
}

/**
 * Terms are parted by spaces, dots or slashes. The last must match the symbol's own name, and each
 * other one that name or one around it: `pubsub topic` finds google.pubsub.v1.Topic.
 */
export function searchTable(
  table: SymbolTable,
  query: string,
  { kinds, limit = 50 }: { kinds?: SymbolKind[]; limit?: number } = {},
): SymbolEntry[] {
  const prepared = prepare(table);
  const terms = fold(query)
    .split(/[\s./]+/)
    .filter(Boolean)
    .slice(-MAX_TERMS);
  const last = terms.pop();
  const own = last === undefined ? undefined : scoreWords(prepared, last);
  // While the last term is typed, those before it stay the same.
  const outer = terms.map((term) => prepared.scopes.get(term) ?? scoreScopes(prepared, term));
  prepared.scopes = new Map(outer.map((scores, index) => [terms[index] ?? "", scores]));
  const { word, bonus } = prepared;
  const { kind } = table;

  function scoreRow(row: number): number {
    if (!own) return row < table.firstBuiltin ? 2 : 1;
    let score = (own[word[row] ?? 0] ?? 0) * 2;
    if (score === 0) return 0;
    for (const scores of outer) {
      if (scores[row] === 0) return 0;
      score += scores[row] ?? 0;
    }
    return score + BUILTIN_PENALTY + (bonus[row] ?? 0);
  }

  let best: { row: number; score: number }[] = [];
  let floor = 0;
  const trim = (): void => {
    best = best.sort((a, b) => b.score - a.score || a.row - b.row).slice(0, limit);
    if (best.length === limit) floor = best.at(-1)?.score ?? Infinity;
  };
  for (let row = 0; row < kind.length; row++) {
    const score = scoreRow(row);
    if (score <= floor || (kinds && !kinds.includes(kind[row] ?? "package"))) continue;
    if (best.push({ row, score }) > limit * 4) trim();
  }
  trim();
  return best.map(({ row }) => entryAt(table, row)).filter(({ name }) => name !== "");
}
