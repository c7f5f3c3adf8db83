import { parseJson } from "./json.ts";
import { parseText } from "./text.ts";
import type { Language, Node, Span, Tree } from "./tree.ts";

export function parseBody(text: string, language: Language, variables?: readonly Span[]): Tree {
  return language === "text" ? parseText(text, variables) : parseJson(text, variables);
}

/** Whether a JSON array is one message of this type, and so cannot be a list of messages. */
export function readsArrays(typeName: string): boolean {
  return typeName === "google.protobuf.ListValue" || typeName === "google.protobuf.Value";
}

/** A stream's messages, whether they follow one another or stand in an array. */
export function streamMessages({ roots }: Tree, typeName: string): Node[] {
  if (readsArrays(typeName)) return roots;
  return roots.flatMap((root) => (root.kind === "array" ? root.items : root));
}
