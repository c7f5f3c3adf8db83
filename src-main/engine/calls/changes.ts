import { EDITOR_CHARS, showMessage } from "./detail.ts";
import type { LiveCall } from "./live-call.ts";
import type { MatchSet } from "./match-set.ts";
import { nearby, sameWay } from "./reading.ts";
import type { ChangedLine, Changes, ViewOptions } from "./state.ts";

const DIFF_TIMEOUT_MS = 300;
const PREVIOUS_WITHIN = 100_000;
const MATCHES_AT_ONCE = 1000;

/** Where as many lines came as went, each new value goes beneath the one that it replaced. */
function pairUp(blocks: ChangedLine[][]): ChangedLine[] {
  const replaces = (came: ChangedLine[] = [], went: ChangedLine[] = []): boolean =>
    went[0]?.change === "removed" && came[0]?.change === "added" && came.length === went.length;
  return blocks.flatMap((block, at) => {
    if (replaces(block, blocks[at - 1])) return [];
    const next = blocks[at + 1] ?? [];
    return replaces(next, block)
      ? block.flatMap((line, row) => [line, ...next.slice(row, row + 1)])
      : block;
  });
}

/** `previous` is the index of the message that `before` shows. */
export async function compareTexts(
  before: string | undefined,
  after: string | undefined,
  previous: number,
): Promise<Changes> {
  if (before === undefined || after === undefined) return { type: "too-large" };
  const { diffArrays } = await import("diff");
  // A line gains a comma when another field follows it, ahead of its reading if it has one.
  const bare = (line: string): string =>
    line.replace(/(?<=^ *(?:"(?:[^"\\]|\\.)*": )?"[\w+/=]*"),(?= \/\/)|,$/, "");
  const [old, now] = [before.split("\n"), after.split("\n")];
  const parts = diffArrays(old.map(bare), now.map(bare), { timeout: DIFF_TIMEOUT_MS });
  if (!parts) return { type: "too-large" };
  const blocks = parts.map(({ added, removed, count }) => {
    const [went, came] = [old.splice(0, added ? 0 : count), now.splice(0, removed ? 0 : count)];
    const change = added ? "added" : removed ? "removed" : "same";
    return (removed ? went : came).map((text): ChangedLine => ({ change, text }));
  });
  return { type: "lines", previous, lines: pairUp(blocks) };
}

function* earlierMatches(matches: MatchSet, index: number): Iterable<number> {
  const rank = matches.rank(index);
  for (let end = rank; end > Math.max(0, rank - PREVIOUS_WITHIN); end -= MATCHES_AT_ONCE) {
    const from = Math.max(0, end - MATCHES_AT_ONCE);
    yield* matches.slice(from, end - from).reverse();
  }
}

/** Nothing for a message that is too large. */
export async function textToCompare(
  call: LiveCall,
  index: number,
  view: ViewOptions,
  signal: AbortSignal,
): Promise<string | undefined> {
  const shown = await showMessage(call, index, view, { maxChars: EDITOR_CHARS, signal });
  return shown.partial ? undefined : shown.annotated.text;
}

/** What changed since a given message, or else the last one or match that went the same way. */
export async function readChanges(
  call: LiveCall,
  { index, view, against }: { index: number; view: ViewOptions; against?: number },
  matches: MatchSet | undefined,
  signal: AbortSignal,
): Promise<Changes> {
  const earlier = matches
    ? earlierMatches(matches, index)
    : nearby(call, index, -1, PREVIOUS_WITHIN);
  const previous = against ?? sameWay(call, index, earlier);
  if (previous === undefined) return { type: "first" };
  const before = await textToCompare(call, previous, view, signal);
  return compareTexts(before, await textToCompare(call, index, view, signal), previous);
}
