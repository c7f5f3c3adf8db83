// The ways to write bytes in JSON besides base64, each an object with one string: {"text": "foo"}.
import { isLeaf, type Leaf, type Node } from "./tree.ts";

export const BYTES_FORMS = ["text", "hex", "uuid", "file"] as const;

export type BytesForm = (typeof BYTES_FORMS)[number];

export function isBytesForm(name: string): name is BytesForm {
  return (BYTES_FORMS as readonly string[]).includes(name);
}

/** `json` is the string with its quotes. */
export function spellBytes(form: BytesForm, json: string): string {
  return `{"${form}": ${json}}`;
}

/** What a node would be as the value of a bytes field. */
export function bytesFormOf(node: Node | undefined): { form: BytesForm; value: Leaf } | undefined {
  const [only, more] = node?.kind === "object" ? node.members : [];
  if (!only || more || !isBytesForm(only.key.text) || !isLeaf(only.value)) return undefined;
  return { form: only.key.text, value: only.value };
}
