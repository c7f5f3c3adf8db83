// Apart from the parser, which is slow to load.
const STRING = /"(?:[^"\\\n]|\\.){0,2000}"|'(?:[^'\\\n]|\\.){0,2000}'/g;

/** An expression's text with a name in place of each of its strings. */
export function withoutStrings(text: string): string {
  return text.replace(STRING, "s");
}
