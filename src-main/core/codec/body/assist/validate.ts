// buf.validate's verdict on a message, as warnings at the places that break a rule.
import { type DescMessage, fromBinary, type Registry } from "@bufbuild/protobuf";
import { createValidator, type Validator, type Violation } from "@bufbuild/protovalidate";
import { keyOf } from "../fields.ts";
import { bytesFormOf } from "../syntax/bytes-forms.ts";
import {
  type Fault,
  isLeaf,
  type Language,
  memberNamed,
  type Node,
  type ObjectNode,
} from "../syntax/tree.ts";
import type { Field } from "./locate.ts";

export interface Breach extends Fault {
  /** The key of the field that breaks the rule, when the body does not mention it. */
  absent?: string;
}

const validators = new WeakMap<Registry, Validator>();

/** An item that is a variable is left out of the bytes. */
const isEncoded = (item: Node): boolean => !(isLeaf(item) && item.open);

/** The editor knows neither a variable's value nor a file's content. */
function isOpen(node: Node): boolean {
  if (bytesFormOf(node)?.form === "file") return true;
  if (isLeaf(node)) return node.open;
  return node.kind === "array"
    ? node.items.some(isOpen)
    : node.members.some(({ key, value }) => key.open || isOpen(value));
}

/** Text format may give a list's items one by one. */
function valueOf(object: ObjectNode, field: Field, language: Language): Node | undefined {
  const names = [field.name, keyOf(field, language)];
  const first = memberNamed(object, ...names)?.value;
  if (!first || language === "json" || (field.fieldKind !== "list" && field.fieldKind !== "map"))
    return first;
  const values = object.members
    .filter(({ key }) => names.includes(key.text))
    .map(({ value }) => value);
  const items = values.flatMap((value) => (value.kind === "array" ? value.items : value));
  return { kind: "array", start: first.start, end: first.end, items, closed: true };
}

function place(
  root: Node,
  { field: path, message, forKey }: Violation,
  language: Language,
): Breach | undefined {
  let node = root;
  let absent: string | undefined;
  for (const step of path) {
    let next: Node | undefined;
    if (step.kind === "list_sub")
      next = node.kind === "array" ? node.items.filter(isEncoded)[step.index] : undefined;
    else if (node.kind !== "object") break;
    else if (step.kind === "map_sub")
      next = memberNamed(node, String(step.key))?.[forKey ? "key" : "value"];
    else if (step.kind !== "oneof") next = valueOf(node, step, language);
    if (next === undefined && "name" in step)
      absent = step.kind === "oneof" ? step.name : keyOf(step, language);
    if (next === undefined) break;
    node = next;
  }
  // What a variable will hold is not known, so no rule can be said to fail on it.
  const unknown =
    absent && node.kind === "object" ? node.members.some(({ key }) => key.open) : isOpen(node);
  if (unknown) return undefined;
  const words = absent
    ? `${absent}: ${message}`
    : message.replace(/^./, (letter) => letter.toUpperCase());
  const end = isLeaf(node) ? node.end : node.start + 1;
  return {
    start: node.start,
    end,
    level: "warning",
    message: words.replace(/(?<![.!?])$/, "."),
    absent,
  };
}

export function breaches(
  type: DescMessage,
  registry: Registry,
  bytes: Uint8Array,
  node: Node,
  language: Language,
): Breach[] {
  let validator = validators.get(registry);
  if (!validator) validators.set(registry, (validator = createValidator({ registry })));
  const result = validator.validate(type, fromBinary(type, bytes));
  if (result.kind === "error") {
    const message = `The buf.validate rules could not be checked: ${result.error.message}`;
    return [{ start: node.start, end: node.start + 1, level: "warning", message }];
  }
  return (result.violations ?? []).flatMap((violation) => place(node, violation, language) ?? []);
}
