// Where two JSON values differ, by path. The order of an object's members does not count.
import type { Value } from "./values.ts";

export type Step = string | number;

export interface Mismatch {
  path: Step[];
  saved?: Value;
  actual?: Value;
}

/** What is left of an ignored path. `*` is any one member or item, and `**` any depth. */
export type Pattern = Step[];

const STEP = /\[\s*("(?:[^"\\]|\\.)*"|'[^']*'|\d+|\*?)\s*\]|([^.[\]]+)/g;
const PLAIN_KEY = /^[A-Za-z_]\w*$/;

/** `items.id`, `items[0].id`, `labels["a.b"]`, `labels.*`, `**.etag`. */
export function parsePattern(text: string): Pattern {
  return [...text.trim().matchAll(STEP)].map(([, bracketed, name]): Step => {
    if (bracketed === undefined) return name?.trim() ?? "";
    if (/^\d/.test(bracketed)) return Number(bracketed);
    return /^["']/.test(bracketed) ? bracketed.slice(1, -1).replace(/\\(.)/g, "$1") : "*";
  });
}

/** As CEL and `ignore` write it. */
export function formatPath(path: Step[]): string {
  const written = path.map((step) =>
    typeof step === "string" && PLAIN_KEY.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`,
  );
  return written.join("").replace(/^\./, "");
}

const jsonName = (name: string): string =>
  name.replace(/_+(.)/g, (_, letter: string) => letter.toUpperCase());

/** The patterns that hold below a step. A name passes through a list to each of its items. */
function below(patterns: Pattern[], step: Step): Pattern[] {
  return patterns.flatMap((pattern): Pattern[] => {
    const [first = "", ...rest] = pattern;
    if (first === "**") return [pattern, ...(rest.length > 0 ? below([rest], step) : [[]])];
    if (first === "*" || String(first) === String(step)) return [rest];
    if (typeof first === "number") return [];
    if (typeof step === "number") return [pattern];
    return jsonName(first) === step ? [rest] : [];
  });
}

function sameLeaf(a: Value | undefined, b: Value | undefined): boolean {
  if (typeof a !== "object" || typeof b !== "object") return a === b;
  return "token" in a && "token" in b && a.token === b.token;
}

export function* mismatches(
  saved: Value | undefined,
  actual: Value | undefined,
  path: Step[],
  ignored: Pattern[],
): Generator<Mismatch> {
  if (ignored.some((pattern) => pattern.length === 0)) return;
  if (saved instanceof Map && actual instanceof Map) {
    for (const key of new Set([...saved.keys(), ...actual.keys()]))
      yield* mismatches(saved.get(key), actual.get(key), [...path, key], below(ignored, key));
  } else if (Array.isArray(saved) && Array.isArray(actual)) {
    for (let at = 0; at < Math.max(saved.length, actual.length); at++)
      yield* mismatches(saved[at], actual[at], [...path, at], below(ignored, at));
  } else if (!sameLeaf(saved, actual)) yield { path, saved, actual };
}
