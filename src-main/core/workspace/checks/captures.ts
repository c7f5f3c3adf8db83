/**
 * Takes over what a request captured. What it should have captured and did not loses its old value,
 * however it failed, so that no later request goes out with a stale one. Gives the names of those.
 */
export function applyCaptures(
  values: Map<string, string>,
  wanted: string[],
  captured: ReadonlyMap<string, string> = new Map(),
): string[] {
  const missed = wanted.filter((name) => !captured.has(name));
  for (const name of missed) values.delete(name);
  for (const [name, value] of captured) values.set(name, value);
  return missed;
}

/** The names that a request's file seems to capture, for one that cannot be read as a request. */
export function captureNamesIn(text: string): string[] {
  const section = /^["']?capture["']?\s*:(.*(?:\r?\n(?:[ \t#].*)?)*)/m.exec(text)?.[1] ?? "";
  return section.match(/[\p{L}_][\p{L}\p{N}_.$-]*(?=["']?[ \t]*:)/gu) ?? [];
}
