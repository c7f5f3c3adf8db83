import { distance } from "fastest-levenshtein";

const fold = (name: string): string => name.toLowerCase().replaceAll("_", "");
const letters = (name: string): string => [...name].sort().join("");

/** The candidates that a misspelt name probably meant, the nearest first. */
export function nearestNames(name: string, candidates: Iterable<string>, most = 3): string[] {
  const wanted = fold(name);
  const allowed = Math.max(1, Math.floor(wanted.length / 3));
  const near: [candidate: string, edits: number][] = [];
  for (const candidate of candidates) {
    const folded = fold(candidate);
    if (Math.abs(folded.length - wanted.length) > allowed) continue;
    const edits = distance(wanted, folded);
    // Two swapped letters are one slip of the hand, though they take two edits.
    const slips = edits === 2 && letters(wanted) === letters(folded) ? 1 : edits;
    if (slips <= allowed) near.push([candidate, slips]);
  }
  return near
    .sort((a, b) => a[1] - b[1])
    .slice(0, most)
    .map(([candidate]) => candidate);
}
