// The steps that a function takes beyond its own one, told from its arguments before it runs.
import { type CelValue, isCelList, isCelMap } from "@bufbuild/cel";
import { isReflectMessage } from "@bufbuild/protobuf/reflect";
import { MAX_STEPS_AT_ONCE } from "./budget.ts";

/** The target of a method comes first. */
type Cost = (...values: CelValue[]) => number;

/** Characters or bytes to a step, where the runtime scans them, and where it copies them. */
const SCANNED = 128;
const COPIED = 16;

const lengthOf = (value: CelValue | undefined): number =>
  typeof value === "string" || value instanceof Uint8Array ? value.length : 0;

const weights = new WeakMap<object, number>();

/**
 * The steps that it takes to visit all of a value. A list can hold another twice, and so grow
 * exponentially in no memory. Counting stops once no operation could afford the value.
 */
export function weightOf(value: CelValue | undefined): number {
  if (isReflectMessage(value)) return 8;
  if (!isCelList(value) && !isCelMap(value)) return 1 + lengthOf(value) / COPIED;
  let weight = weights.get(value);
  if (weight !== undefined) return weight;
  weight = 1;
  if (isCelMap(value)) for (const key of value.keys()) weight += weightOf(key);
  for (const item of value.values()) {
    weight += weightOf(item);
    if (weight > MAX_STEPS_AT_ONCE) break;
  }
  if (weight > 64) weights.set(value, weight);
  return weight;
}

function comparing(left: CelValue, right: CelValue): number {
  const areCollections =
    (isCelList(left) && isCelList(right)) || (isCelMap(left) && isCelMap(right));
  if (!areCollections) return Math.min(lengthOf(left), lengthOf(right)) / SCANNED;
  return left.size === right.size ? Math.min(weightOf(left), weightOf(right)) : 0;
}

function membership(item: CelValue, within: CelValue): number {
  if (isCelList(within)) return Math.min(within.size * weightOf(item), weightOf(within)) / 2;
  // A map looks through all its keys for a number that it lacks.
  const scans = isCelMap(within) && typeof item !== "string";
  return scans ? within.size / SCANNED : lengthOf(item) / SCANNED;
}

/** A search can compare each position with much of the needle. `free` is how much it skips. */
const searching =
  (free: number): Cost =>
  (text, needle) =>
    (lengthOf(text) / SCANNED) * (1 + lengthOf(needle) / free);

function replacing(text: CelValue, old: CelValue, replacement: CelValue): number {
  const search = searching(250)(text, old);
  if (typeof text !== "string" || typeof old !== "string" || search > MAX_STEPS_AT_ONCE) {
    return search;
  }
  // The library copies the whole text for each occurrence.
  let [steps, length] = [search, text.length];
  let at = text.indexOf(old);
  while (at !== -1 && at < text.length && steps <= MAX_STEPS_AT_ONCE) {
    length += lengthOf(replacement);
    steps += 1 + length / SCANNED / 8 + lengthOf(replacement) / COPIED;
    at = text.indexOf(old, at + Math.max(old.length, 1));
  }
  return steps;
}

const sizeOf = (value: CelValue): number => (isCelList(value) ? value.size : 0);
const byCharacter: Cost = (text) => lengthOf(text) / 2;
const parsing: Cost = (text) => (typeof text === "string" ? 5 + text.length ** 2 / 1000 : 0);
const atOneEnd: Cost = (_text, part) => lengthOf(part) / SCANNED;
const free: Cost = () => 0;

const COSTS: Record<string, Cost> = {
  ...Object.fromEntries(["==", "!=", "<", "<=", ">", ">="].map((sign) => [`_${sign}_`, comparing])),
  ...{ int: parsing, uint: parsing, double: parsing, duration: parsing, timestamp: parsing },
  ...{ lowerAscii: byCharacter, upperAscii: byCharacter, "strings.quote": byCharacter },
  ...{ startsWith: atOneEnd, endsWith: atOneEnd },
  ...{ contains: searching(250), indexOf: searching(250), lastIndexOf: searching(2) },
  ...{ type: free, dyn: free, charAt: free, substring: free, matches: free },
  "@in": membership,
  "_+_": (left, right) =>
    sizeOf(left) + sizeOf(right) + (lengthOf(left) + lengthOf(right)) / COPIED,
  size: (value) => (typeof value === "string" ? value.length / 32 : 0),
  split: (text, separator) => lengthOf(text) / 4 + searching(250)(text, separator),
  join: (list, separator) => weightOf(list) + (sizeOf(list) * lengthOf(separator)) / COPIED,
  format: (text, values) => lengthOf(text) / 2 + weightOf(values) * 8 + sizeOf(values) * 20,
  replace: replacing,
};

/** Any other function is taken to read each of its arguments once. */
const reading: Cost = (...values) =>
  values.reduce<number>((steps, value) => steps + weightOf(value) - 1, 0);

export function costOf(name: string): Cost {
  return Object.hasOwn(COSTS, name) ? (COSTS[name] as Cost) : reading;
}
