const COUNTS = new Intl.NumberFormat("en-US");

export function formatCount(count: number): string {
  return COUNTS.format(count);
}

/** `0.8 ms`, `48 ms`, `2.40 s`, `3 min 07 s`. */
export function formatDuration(ms: number): string {
  if (ms < 999.5) return `${ms.toFixed(ms < 9.95 ? 1 : 0)} ms`;
  if (ms < 60_000) return `${(ms / 1000).toFixed(2)} s`;
  const seconds = Math.floor(ms / 1000);
  return `${formatCount(Math.floor(seconds / 60))} min ${String(seconds % 60).padStart(2, "0")} s`;
}

export function formatRate(perSecond: number): string {
  const [size, letter] = perSecond >= 1e6 ? [1e6, "M"] : perSecond >= 1e3 ? [1e3, "k"] : [1, ""];
  return `${Number((perSecond / size).toFixed(1))}${letter}/s`;
}

/** Heads the warnings about a message that is not shown as it came. */
export const DIFFERS = "Not shown as it came";

/** For a menu. The end of a path says more than its start. */
export function pathEnd(path: string): string {
  const [, start = "", rest = ""] = /^(.*?)( == .*|)$/s.exec(path) ?? [];
  const end = start.length > 36 ? `…${start.slice(-35)}` : start;
  return end + (rest.length > 20 ? `${rest.slice(0, 19)}…` : rest);
}
