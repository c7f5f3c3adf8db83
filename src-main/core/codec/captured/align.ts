const MOST_COMPARISONS = 10_000;
const ALIKE = 0.5;

/** The share of the longer text that both have at their two ends. */
function likeness(a: string, b: string): number {
  const most = Math.min(a.length, b.length);
  let front = 0;
  let back = 0;
  while (front < most && a[front] === b[front]) front++;
  while (front + back < most && a[a.length - 1 - back] === b[b.length - 1 - back]) back++;
  return (front + back) / Math.max(a.length, b.length, 1);
}

/**
 * For each item of an edited list, the index of the original that it came from, if any. Items may
 * have been moved, removed, added or changed, and one must not take over another's hidden fields.
 */
export function align(edited: string[], originals: string[]): (number | undefined)[] {
  const shift = originals.length - edited.length;
  const sources = Array.from<number | undefined>({ length: edited.length });
  const free = new Map<string, number[]>();
  const taken = new Uint8Array(originals.length);

  function pass(choose: (text: string, index: number) => number | undefined): void {
    edited.forEach((text, index) => {
      const source = sources[index] === undefined ? choose(text, index) : undefined;
      if (source === undefined || taken[source] !== 0) return;
      sources[index] = source;
      taken[source] = 1;
    });
  }

  pass((text, index) => (originals[index] === text ? index : undefined));
  pass((text, index) => (originals[index + shift] === text ? index + shift : undefined));
  for (let index = originals.length - 1; index >= 0; index--) {
    const text = originals[index] ?? "";
    if (taken[index]) continue;
    if (free.get(text)?.push(index) === undefined) free.set(text, [index]);
  }
  pass((text) => free.get(text)?.pop());
  if (shift === 0) pass((_, index) => index);

  const left = [...free.values()].flat().filter((index) => !taken[index]);
  if (left.length * sources.filter((source) => source === undefined).length > MOST_COMPARISONS) {
    return sources;
  }
  pass((text) => {
    const scores = left.map((index) => (taken[index] ? 0 : likeness(text, originals[index] ?? "")));
    const best = Math.max(ALIKE, ...scores);
    return left[scores.indexOf(best)];
  });
  return sources;
}
