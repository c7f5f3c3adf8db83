// What looks like a check that would never run. The file still opens, but a run must not pass it.
import { isMap, isNode, isScalar, isSeq, type Pair, Scalar, visit } from "yaml";
import { withoutStrings } from "../../client/checks/strings.ts";
import { detailOf, type ErrorReport, fromReport } from "../../errors.ts";
import { nearestNames } from "../../suggest.ts";
import { scalarText, startOf } from "./yaml-parse.ts";

export interface Doubt {
  at: number;
  message: string;
  fix: string;
}

/** The keys that say how a call is judged, or which calls are made. */
const JUDGING = ["expect", "capture", "until", "snapshot", "needs", "data"];
const OTHER_NAMES: [RegExp, string][] = [
  [/^(assert(s|ions?)?|checks?|expect(ed|ations?))$/i, "expect"],
  [/^(depends_?on|requires)$/i, "needs"],
  [/^data_?(file|set)$/i, "data"],
];
const DATA_FILE = /\.(csv|tsv|json|ndjson|jsonl)$/i;

/** Throws the first warning that puts a request's checks in doubt. */
export function refuseDoubtful(warnings: ErrorReport[]): void {
  const doubt = warnings.find((warning) => detailOf(warning, "workspace")?.failsRun);
  if (doubt) throw fromReport(doubt);
}

function judgingKeyNear(key: string, value: unknown): string | undefined {
  const name = key.replace(/^[-\s]+|\s+$/g, "");
  const near =
    OTHER_NAMES.find(([names]) => names.test(name))?.[1] ?? nearestNames(name, JUDGING)[0];
  // `date` is a slip of the hand only if it names a file.
  return near === "data" && !DATA_FILE.test(scalarText(value) ?? "") ? undefined : near;
}

function misplaced(key: string, meant: string, at: number): Doubt {
  const files = meant === "needs" ? "a request's file or a folder.yaml" : "a request's file";
  const message = `"${key}" has no effect here, so a run fails.`;
  return { at, message, fix: `"${meant}" belongs in ${files}, at the start of a line.` };
}

/** A key that stands one level too deep, under one that is unknown. An anchor is a template. */
function buried(value: unknown): Doubt | undefined {
  let doubt: Doubt | undefined;
  if (!isMap(value) && !isSeq(value)) return undefined;
  visit(value, {
    Node: (_key, node) => ("anchor" in node && node.anchor ? visit.SKIP : undefined),
    Pair(_key, pair) {
      const key = scalarText(pair.key) ?? "";
      if (judgingKeyNear(key, pair.value) !== key) return undefined;
      doubt = misplaced(key, key, startOf(pair.key));
      return visit.BREAK;
    },
  });
  return doubt;
}

/** `known` are the keys that its map may have, and `owner` is the key that holds that map. */
export function doubtKey(
  key: string,
  pair: Pair,
  known: string[],
  owner: unknown,
): Doubt | undefined {
  const at = startOf(pair.key);
  const isInside = owner === "until" || owner === "snapshot";
  const meant = (isInside && nearestNames(key, known)[0]) || judgingKeyNear(key, pair.value);
  if (meant === undefined) return buried(pair.value);
  if (!known.includes(meant)) return misplaced(key, meant, at);
  const message = `The key "${key}" is unknown, and so close to "${meant}" that a run fails.`;
  return { at, message, fix: `Did you mean "${meant}"?` };
}

/** A block of text takes in every line that is indented as far as it is. */
export function doubtNote(key: string, node: unknown, text: string): Doubt | undefined {
  if (!isScalar(node) || !node.type?.startsWith("BLOCK")) return undefined;
  const written = text.slice(startOf(node), node.range?.[1]);
  const found = /(?<=^ +)(?:(expect): *(?:\[.*\]\s*$|\r?\n *- )|(capture): *\r?\n +\w+: )/m.exec(
    written,
  );
  if (found === null) return undefined;
  return {
    at: startOf(node) + found.index,
    message: `"${found[1] ?? found[2]}" is indented, and so a part of "${key}". A run fails.`,
    fix: "Move it to the start of its line.",
  };
}

/** How YAML makes one check or capture into less than was written. */
export function doubtExpression(node: unknown, text: string, at: number): Doubt | undefined {
  const doubt = (message: string, fix: string): Doubt => ({ at, message, fix });
  if (!isNode(node) || scalarText(node)?.trim() === "") {
    return doubt("The check or capture is empty, so a run fails.", "Write it, or remove its line.");
  }
  if (!isScalar(node) || node.type === Scalar.BLOCK_LITERAL) return undefined;
  const [start = 0, end = 0] = node.range ?? [];
  const isPlain = node.type === Scalar.PLAIN;
  const written = text.slice(start, end);
  const inner = node.type?.startsWith("QUOTE") ? written.slice(1, -1) : written;
  const code = withoutStrings(inner);
  if (isPlain && /["']/.test(code) && /^[ \t]+#/.test(text.slice(end, end + 200))) {
    const fix = "Put single quotes around all of it, or write it as a block after `|`.";
    return doubt(
      'YAML takes " #" for the start of a comment, which cuts the expression short.',
      fix,
    );
  }
  if (isPlain && /\n\s*- /.test(written)) {
    const fix = "Align its dash with the one above. For a minus sign, end the line above with it.";
    return doubt("The next item is indented too far, so YAML joins it to this one.", fix);
  }
  if (/\/\/.*\r?\n\s*\S/.test(code)) {
    const message = "YAML joins these lines, so the // comment takes in all that follows it.";
    return doubt(message, "Write the expression as a block after `|`.");
  }
  return undefined;
}
