/**
 * Splits a typed line at spaces, except within quotes. A quote that is never closed runs to the end,
 * as it does in a line that is still being typed. Backslashes stay, for the sake of Windows paths.
 */
export function splitWords(line: string): string[] {
  const words = line.match(/(?:"[^"]*"?|'[^']*'?|[^\s"'])+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"?|'([^']*)'?/g, "$1$2"));
}

/** The finished words of a line, and the one that is being typed at its end. */
export function splitForCompletion(line: string): [before: string[], partial: string] {
  // The added letter makes a word of the nothing that follows a space.
  const words = splitWords(`${line}x`);
  return [words.slice(0, -1), words.at(-1)?.slice(0, -1) ?? ""];
}
