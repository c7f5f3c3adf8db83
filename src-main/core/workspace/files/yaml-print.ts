// Prints the parts of a YAML tree that a save has changed.
import { Document, isNode, Pair, Scalar, type ScalarTag, visit, YAMLMap, YAMLSeq } from "yaml";
import { scalarText } from "./yaml-parse.ts";

const PRINTING = { lineWidth: 0, doubleQuotedAsJSON: true, verifyAliasOrder: false };

/** A number as it was typed. The library would print `007` as 7, and round twenty digits. */
class Typed {
  readonly text: string;
  constructor(text: string) {
    this.text = text;
  }
}

const AS_TYPED: ScalarTag = {
  tag: "!typed",
  default: true,
  identify: (value) => value instanceof Typed,
  resolve: (text) => text,
  stringify: ({ value }) => (value as Typed).text,
};

function printed(contents: unknown, options: object, around?: Document): string {
  const document = new Document(undefined, { customTags: [AS_TYPED] });
  document.contents = isNode(contents) ? contents : null;
  document.commentBefore = around?.commentBefore ?? null;
  document.comment = around?.comment ?? null;
  visit(document, {
    Scalar(_key, node) {
      const isTyped = node.type === Scalar.PLAIN && typeof node.value === "number" && !node.tag;
      if (isTyped) node.value = new Typed(scalarText(node) ?? "");
    },
  });
  return document.toString({ ...PRINTING, ...options });
}

/** Prints one pair or list item at `margin`, spaced and indented like the `old` lines. */
export function printItem(item: unknown, margin: string, old = ""): string {
  const holder = item instanceof Pair ? new YAMLMap() : new YAMLSeq();
  (holder.items as unknown[]).push(item);
  const depth = (/\n( +)\S/.exec(old)?.[1]?.length ?? 0) - margin.length;
  const indent = depth > 1 && item instanceof Pair ? depth : 2;
  const flowCollectionPadding = !/^[^[{\n]*[[{][^\s{\]}]/.test(old);
  return printed(holder, { indent, flowCollectionPadding }).replace(/(?<=^|\n)(?=[^\n])/g, margin);
}

/** Prints `contents` with the comments that stand around those of `document`. */
export function printWhole(contents: unknown, document: Document): string {
  return printed(contents, {}, document);
}
