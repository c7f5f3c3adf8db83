// A message given as an object, turned into the text that the encoder reads. JSON.stringify would
// change some values without a word: -0, a whole number past 2^53, an invalid Date.
import { WirecallError } from "../core/errors.ts";
import { MAX_NESTING } from "../core/limits.ts";

export interface MessageText {
  text: string;
  /** Where the strings start that stand for a bigint, NaN or an infinity. */
  quotedNumbers: Set<number> | undefined;
}

/** JSON has two levels for each level of a list or a map of messages. */
const MOST_LEVELS = 2 * MAX_NESTING + 1;

const isLeftOut = (value: unknown): boolean => value === undefined || typeof value === "function";

/** What stands for an object that JSON has no plain form for. */
function plainOf(value: object): unknown {
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (value instanceof ArrayBuffer) return Buffer.from(value).toString("base64");
  if (value instanceof Map) return Object.fromEntries(value);
  if (value instanceof Set) return [...value];
  if (value instanceof Number || value instanceof String || value instanceof Boolean)
    return value.valueOf();
  if (ArrayBuffer.isView(value) && Symbol.iterator in value) return [...(value as Float64Array)];
  const { toJSON } = value as { toJSON?: unknown };
  return typeof toJSON === "function" ? (toJSON.call(value) as unknown) : value;
}

/** Why a value cannot be sent, as the end of a sentence. */
function faultOf(value: unknown): string | undefined {
  if (typeof value === "symbol") return "is a symbol";
  if (value instanceof Date && Number.isNaN(value.getTime())) return "is an invalid Date";
  return value instanceof Promise ? "is a promise that was not awaited" : undefined;
}

export function messageText(message: unknown): MessageText {
  let text = "";
  let quotedNumbers: Set<number> | undefined;
  const path: (string | number)[] = [];

  function refuse(fault: string): never {
    const where = path.length > 0 ? path.slice(0, 8).join(".") : "The message";
    throw new WirecallError("body", `${where} ${fault}.`);
  }

  function writeNumber(value: number | bigint): void {
    if (typeof value === "bigint" || !Number.isFinite(value)) {
      (quotedNumbers ??= new Set()).add(text.length);
      text += `"${value}"`;
    } else if (Math.abs(value) > Number.MAX_SAFE_INTEGER && Math.abs(value) <= 2 ** 64) {
      text += BigInt(value);
    } else {
      text += Object.is(value, -0) ? "-0" : value;
    }
  }

  function writeAt(step: string | number, value: unknown): void {
    if (path.push(step) > MOST_LEVELS) refuse("holds itself, or nests too deep");
    write(value);
    path.pop();
  }

  function write(given: unknown): void {
    const fault = faultOf(given);
    if (fault) refuse(fault);
    const value = typeof given === "object" && given !== null ? plainOf(given) : given;
    if (typeof value === "number" || typeof value === "bigint") return writeNumber(value);
    if (typeof value !== "object" || value === null)
      return void (text += isLeftOut(value) ? "null" : JSON.stringify(value));
    const isList = Array.isArray(value);
    text += isList ? "[" : "{";
    let separator = "";
    for (const [key, item] of isList ? value.entries() : Object.entries(value)) {
      if (!isList && isLeftOut(item)) continue;
      text += isList ? separator : `${separator}${JSON.stringify(key)}:`;
      separator = ",";
      writeAt(key, item);
    }
    text += isList ? "]" : "}";
  }

  write(message);
  return { text, quotedNumbers };
}
