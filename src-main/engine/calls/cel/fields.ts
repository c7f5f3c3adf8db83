// What a path in an expression leads to, told from the schema alone and from unfinished text.
import type { DescEnum, DescField, DescMessage, ScalarType } from "@bufbuild/protobuf";
import { isWrapperDesc } from "@bufbuild/protobuf/wkt";
import { fieldNamed } from "../../../core/client/checks/field-names.ts";

export type Held =
  | { kind: "message"; type: DescMessage }
  | { kind: "list" | "map"; item: Held }
  | { kind: "scalar"; scalar: ScalarType }
  | { kind: "enum"; type: DescEnum }
  /** A time, a Struct, an Any, or what the schema cannot tell. */
  | { kind: "other" };

export const OTHER: Held = { kind: "other" };

/** A name followed by `.field` and `[key]` steps. */
export const PATH: string = String.raw`(?<![\w.])[A-Za-z_]\w*(?:\s*\.\s*[A-Za-z_]\w*|\[[^\][]*\])*`;
export const STRING: string = String.raw`(?:[bB]?[rR](?:"""[^]*?"""|'''[^]*?'''|"[^"]*"|'[^']*')|[bB]?(?:"""[^]*?"""|'''[^]*?'''|"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?))`;
const MACRO = String.raw`\.\s*(?:exists|exists_one|all|map|filter)\(\s*(\w+)\s*,`;
const OPAQUE = /^google\.protobuf\.(Any|Timestamp|Duration|FieldMask|Struct|Value|ListValue)$/;

export function heldAs(type: DescMessage): Held {
  if (isWrapperDesc(type)) return { kind: "scalar", scalar: type.fields[0].scalar };
  return OPAQUE.test(type.typeName) ? OTHER : { kind: "message", type };
}

export function heldBy(field: DescField): Held {
  let one: Held = OTHER;
  if (field.message) one = heldAs(field.message);
  else if (field.enum) one = { kind: "enum", type: field.enum };
  else if (field.scalar !== undefined) one = { kind: "scalar", scalar: field.scalar };
  const kind = field.fieldKind;
  return kind === "list" || kind === "map" ? { kind, item: one } : one;
}

export function stepInto(held: Held, step: string | number): Held {
  if (held.kind === "list" || held.kind === "map") return held.item;
  const field = held.kind === "message" ? fieldNamed(held.type, String(step)) : undefined;
  return field ? heldBy(field) : OTHER;
}

/** The name and the steps of a text that matches `PATH`. */
export function stepsOf(path: string): string[] {
  return [...path.matchAll(/\[\s*["']?(.*?)["']?\s*\]|\w+/g)].map(([step, key]) => key ?? step);
}

export function heldAt(path: string, names: ReadonlyMap<string, Held>): Held {
  const [name = "", ...steps] = stepsOf(path);
  return steps.reduce(stepInto, names.get(name) ?? OTHER);
}

/** Adds the names that macros bind, such as the `e` of `events.exists(e, ...)`. */
export function withMacroNames(text: string, roots: ReadonlyMap<string, Held>): Map<string, Held> {
  const names = new Map(roots);
  for (const { 1: name = "", index } of text.matchAll(new RegExp(MACRO, "g"))) {
    const path = pathAtEnd(text.slice(0, index));
    const range = path === undefined ? OTHER : heldAt(path, names);
    names.set(name, range.kind === "list" ? range.item : OTHER);
  }
  return names;
}

export function pathAtEnd(text: string): string | undefined {
  return new RegExp(`${PATH}$`).exec(text.slice(-500))?.[0];
}

/** The shortest path to a field of this name that lies deeper in a message. */
export function findNested(type: DescMessage, name: string): string | undefined {
  const queue = new Map([[type, ""]]);
  for (const [holder, prefix] of queue) {
    const field = fieldNamed(holder, name);
    if (field) return prefix + field.jsonName;
    for (const { message, fieldKind, jsonName } of holder.fields) {
      if (!message || fieldKind === "map" || queue.has(message) || queue.size > 500) continue;
      queue.set(message, `${prefix}${jsonName}${fieldKind === "list" ? "[0]" : ""}.`);
    }
  }
  return undefined;
}
