// Adds an example's fields to a body, around what the user has written.
import type { DescField, DescMessage } from "@bufbuild/protobuf";
import type { Body } from "./assist/body.ts";
import { exampleBody, starterBody } from "./example.ts";
import { keyOf } from "./fields.ts";
import { applyEdits, insertEntry, removeEntry, replaceValue } from "./syntax/edit.ts";
import { parseBody, streamMessages } from "./syntax/parse.ts";
import {
  type Edit,
  isNull,
  type Language,
  type Member,
  type Node,
  type ObjectNode,
  type Span,
} from "./syntax/tree.ts";
import { hasJsonForm } from "./well-known.ts";

/** A message in a text. */
interface Written {
  text: string;
  node: ObjectNode;
  language: Language;
}

function memberOf({ node, language }: Written, field: DescField): Member | undefined {
  return node.members.find(({ key }) => [field.name, keyOf(field, language)].includes(key.text));
}

/** A part of a text, without the indent of its place. */
function sourceOf(text: string, { start, end }: Span): string {
  const source = text.slice(start, end);
  const indent = /\n([ \t]*).*$/.exec(source)?.[1] ?? "";
  return source.replaceAll(`\n${indent}`, "\n");
}

const isEmpty = (node: Node): boolean =>
  isNull(node) ||
  (node.kind === "array" && node.items.length === 0) ||
  (node.kind === "object" && node.members.length === 0);

/** The first change that brings a JSON message nearer to its example. */
function nextEdits(type: DescMessage, own: Written, example: Written): Edit[] | undefined {
  for (const field of type.fields) {
    const [mine, theirs] = [memberOf(own, field), memberOf(example, field)];
    const rivals = field.oneof?.fields.filter((other) => other !== field) ?? [];
    const taken = rivals.flatMap((other) => memberOf(own, other) ?? []);
    if (!theirs || taken.some(({ value }) => !isNull(value))) continue;
    if (taken[0]) return removeEntry(own.text, own.node, own.node.members.indexOf(taken[0]));
    if (!mine) return insertEntry(own.text, own.node, sourceOf(example.text, theirs));
    const [now, full] = [mine.value, theirs.value];
    if (isEmpty(now) && (!isEmpty(full) || (isNull(now) && !isNull(full))))
      return replaceValue(own.text, now, sourceOf(example.text, full));
    if (field.fieldKind !== "message" || hasJsonForm(field.message)) continue;
    if (now.kind !== "object" || full.kind !== "object") continue;
    const inner = nextEdits(field.message, { ...own, node: now }, { ...example, node: full });
    if (inner) return inner;
  }
  return undefined;
}

/** Text format has no commas to mind, so the missing fields follow the message. */
function missingLines(type: DescMessage, own: Written, example: Written): string {
  const isSet = (field: DescField): boolean =>
    (field.oneof?.fields ?? [field]).some((one) => memberOf(own, one));
  const missing = type.fields.flatMap((field) => (!isSet(field) && memberOf(example, field)) || []);
  return missing.map(({ start, end }) => `\n${example.text.slice(start, end)}`).join("");
}

/**
 * The body with every field of its example. Values, comments and variables that were typed stay. Of
 * a stream it fills in the last message. It must have no syntax error.
 */
export function fillIn(body: Body, findVariables: (text: string) => Body["variables"]): string {
  const { type, language } = body;
  const full = exampleBody(type, { format: language, bytesAsText: true });
  const lastOf = (text: string): Written | undefined => {
    const node = streamMessages(parseBody(text, language, findVariables(text)), type.typeName).at(
      -1,
    );
    return node?.kind === "object" ? { text, node, language } : undefined;
  };
  let { text } = body;
  if (text.trim() === "" || text === starterBody(type, { format: language })) return full;
  // Nothing but comments.
  if (parseBody(text, language, body.variables).roots.length === 0) return `${text}\n${full}`;
  const example = lastOf(full);
  for (let own = lastOf(text); own && example && !hasJsonForm(type); own = lastOf(text)) {
    if (language === "text") return text.trimEnd() + missingLines(type, own, example);
    const edits = nextEdits(type, own, example);
    if (!edits) break;
    text = applyEdits(text, edits);
  }
  return text;
}
