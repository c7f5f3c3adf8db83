// JSON values that keep every digit, for comparing and masking replies.
import { parseJson } from "../../codec/body/syntax/json.ts";
import type { Node } from "../../codec/body/syntax/tree.ts";
import { WirecallError } from "../../errors.ts";

/** A number, `true`, `false` or `null` is a `token`, as it was written. */
export type Value = string | { token: string } | Value[] | Map<string, Value>;

function valueOf(node: Node): Value {
  if (node.kind === "array") return node.items.map(valueOf);
  if (node.kind === "object")
    return new Map(node.members.map(({ key, value }) => [key.text, valueOf(value)]));
  return node.kind === "string" ? node.text : { token: node.text };
}

/** The values that follow one another in a text. */
export function parseValues(text: string): Value[] {
  const { roots, faults } = parseJson(text);
  const [fault] = faults;
  if (fault) throw new WirecallError("body", fault.message, { fix: fault.fix });
  return roots.map(valueOf);
}

/** On one line, unless `indent` is given. `quote` writes each string. */
export function printValue(
  value: Value,
  indent?: string,
  quote: (text: string) => string = JSON.stringify,
): string {
  if (typeof value === "string") return quote(value);
  if ("token" in value) return value.token;
  const inner = indent === undefined ? undefined : `${indent}  `;
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  const parts = Array.isArray(value)
    ? value.map((item) => printValue(item, inner, quote))
    : [...value].map(([key, item]) => `${quote(key)}: ${printValue(item, inner, quote)}`);
  if (inner === undefined || parts.length === 0) return `${open}${parts.join(", ")}${close}`;
  return `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${close}`;
}
