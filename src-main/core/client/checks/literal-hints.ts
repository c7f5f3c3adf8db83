// How to write a literal so that it has the type of the value that it is compared with.
import { isUtf8 } from "node:buffer";
import { nearestNames } from "../../suggest.ts";
import type { Mismatch } from "./mismatches.ts";

export type Literal = string | boolean | number | bigint | Uint8Array;
export type ValueKind = "string" | "bytes" | "bool" | "number" | "timestamp" | "duration";

const NOUNS: Record<ValueKind, string> = {
  string: "a string",
  bytes: "bytes",
  bool: "a bool",
  number: "a number",
  timestamp: "a timestamp",
  duration: "a duration",
};

function kindOf(literal: Literal): ValueKind {
  if (literal instanceof Uint8Array) return "bytes";
  if (typeof literal === "string") return "string";
  return typeof literal === "boolean" ? "bool" : "number";
}

const textOf = (literal: Literal): string =>
  literal instanceof Uint8Array ? Buffer.from(literal).toString() : String(literal);

function bytesLiteral(bytes: Buffer): string {
  const text = bytes.toString();
  if (isUtf8(bytes) && !/\p{C}/u.test(text)) return `b${JSON.stringify(text)}`;
  return `b"${bytes.toString("hex").replace(/../g, "\\x$&")}"`;
}

function asBytes(text: string): string {
  const decoded = Buffer.from(text, "base64");
  const plain = bytesLiteral(Buffer.from(text));
  if (text === "" || decoded.toString("base64") !== text) return plain;
  return `${bytesLiteral(decoded)} for that base64, or ${plain} for that text`;
}

function asNumber(text: string): string | undefined {
  if (/^(NaN|-?Infinity)$/.test(text)) return `double("${text}")`;
  if (/^-?\d+$/.test(text)) return `${BigInt(text)}${BigInt(text) < 2n ** 63n ? "" : "u"}`;
  return /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text) ? text : undefined;
}

const WRITERS: Record<ValueKind, (text: string) => string | undefined> = {
  string: (text) => JSON.stringify(text),
  bytes: asBytes,
  number: asNumber,
  bool: (text) => (/^(true|1)$/i.test(text) ? "true" : /^(false|0)$/i.test(text) ? "false" : ""),
  timestamp(text) {
    if (/^\d{4}-\d\d-\d\d$/.test(text)) return `timestamp("${text}T00:00:00Z")`;
    return /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-][\d:]+)$/.test(text) ? `timestamp("${text}")` : "";
  },
  duration(text) {
    if (/^-?\d+(\.\d+)?$/.test(text)) return `duration("${text}s")`;
    return /^-?([\d.]+(h|m|s|ms|us|ns))+$/.test(text) ? `duration("${text}")` : "";
  },
};

const EXAMPLES: Record<ValueKind, string> = {
  string: '"text"',
  bytes: 'b"text"',
  bool: "true",
  number: "1",
  timestamp: 'timestamp("2030-01-31T12:00:00Z")',
  duration: 'duration("1.5s")',
};
const LONGEST_REWRITTEN = 200;

export function rewrite(wanted: ValueKind, literal: Literal): Mismatch | undefined {
  if (kindOf(literal) === wanted) return undefined;
  const text = textOf(literal);
  const written = text.length <= LONGEST_REWRITTEN && WRITERS[wanted](text);
  return {
    message: `It compares ${NOUNS[wanted]} with ${NOUNS[kindOf(literal)]}.`,
    fix: written ? `Write ${written}.` : `Write it like ${EXAMPLES[wanted]}.`,
  };
}

/** An enum is its value's name, and a number only where the schema has no name for that. */
export function enumRewrite(
  values: { name: string; number: number }[],
  literal: Literal,
  ordered: boolean,
): Mismatch | undefined {
  const text = textOf(literal);
  const numbered = values.find(({ number }) => String(number) === text);
  const names = values.map(({ name }) => name);
  if (kindOf(literal) === "number" && !numbered) return undefined;
  if (typeof literal !== "string") {
    return {
      message: `It compares an enum, which reads as its name, with ${NOUNS[kindOf(literal)]}.`,
      fix: `Write ${ordered ? "== or in, with a name such as " : ""}"${numbered?.name ?? names[0]}".`,
    };
  }
  // A status that gRPC does not define reads as CODE_ and its number.
  if (ordered || names.includes(text) || /^CODE_\d+$/.test(text)) return undefined;
  const near =
    numbered?.name ??
    names.find((name) => name.endsWith(`_${text.toUpperCase()}`)) ??
    nearestNames(text, names)[0];
  return {
    message: "It compares an enum with a name that is not among its values.",
    fix: near ? `Write "${near}".` : `Write one of ${names.slice(0, 20).join(", ")}.`,
  };
}
