// A place in the body that an input shows and changes, whether or not the text has a value there.
import type { FieldShape } from "#main/core/codec/body/assist/shape.ts";
import {
  appendRoot,
  insertEntry,
  removeEntry,
  removeRoot,
  replaceValue,
} from "#main/core/codec/body/syntax/edit.ts";
import { type ArrayNode, isLeaf, isNull, type Node } from "#main/core/codec/body/syntax/tree.ts";
import { findVariables } from "#main/core/workspace/variables/template.ts";
import type { Form, Path, Spot } from "./form.ts";

const nested = (json: string): string => json.replaceAll("\n", "\n  ");

/**
 * A spot's offsets fit only the text that it was made from. An input that is being taken away can
 * still fire an event, which must then change nothing.
 */
function applying(form: Form): Form["apply"] {
  const { text } = form;
  return (edits, path) => {
    if (form.text === text) form.apply(edits, path);
  };
}

export function rootSpot(form: Form, node: Node | undefined, index: number): Spot {
  const apply = applying(form);
  const path = [index];
  return {
    node,
    path,
    isField: false,
    set: (json) =>
      apply(node ? replaceValue(form.text, node, json) : appendRoot(form.text, json), path),
    remove: () => node && apply(removeRoot(form.text, node)),
  };
}

/** The member at an index of its parent's object. At -1, setting it adds it as `key`. */
export function memberSpot(form: Form, parent: Spot, index: number, key = ""): Spot {
  const apply = applying(form);
  const object = parent.node?.kind === "object" ? parent.node : undefined;
  const member = object?.members[index];
  const path = [...parent.path, member?.key.text ?? key];
  return {
    node: member?.value,
    path,
    isField: false,
    set(json) {
      const entry = `${JSON.stringify(key)}: ${json}`;
      if (member) apply(replaceValue(form.text, member.value, json), path);
      else if (object) apply(insertEntry(form.text, object, entry), path);
      else parent.set(`{\n  ${nested(entry)}\n}`);
    },
    remove: () => object && member && apply(removeEntry(form.text, object, index)),
  };
}

/** A message's field, under any of its names. Null leaves a field unset, unless it `holdsNull`. */
export function fieldSpot(
  form: Form,
  parent: Spot,
  names: [key: string, ...others: string[]],
  holdsNull = false,
): Spot {
  const members = parent.node?.kind === "object" ? parent.node.members : [];
  const spot = memberSpot(
    form,
    parent,
    members.findIndex(({ key }) => names.includes(key.text)),
    names[0],
  );
  return {
    ...spot,
    isField: true,
    node: spot.node && isNull(spot.node) && !holdsNull ? undefined : spot.node,
  };
}

export function itemSpot(form: Form, list: ArrayNode, index: number, path: Path): Spot {
  const apply = applying(form);
  const node = list.items[index];
  return {
    node,
    path,
    isField: false,
    set: (json) => node && apply(replaceValue(form.text, node, json), path),
    remove: () => apply(removeEntry(form.text, list, index)),
  };
}

export function appendItem(form: Form, list: Spot, json: string): void {
  const { node } = list;
  if (node?.kind === "array") form.apply(insertEntry(form.text, node, json));
  else list.set(json.startsWith("{") ? `[\n  ${nested(json)}\n]` : `[${json}]`);
}

/** A string's content, or any other single token as it was typed. */
export function textOf({ node }: Spot): string {
  return node && isLeaf(node) ? node.text : "";
}

export function isVariable(text: string): boolean {
  const [first] = findVariables(text);
  return first?.start === 0 && first.end === text.length;
}

/** Text as a JSON string. A variable stays as typed, since an expression's quotes are its own. */
export function quoted(text: string): string {
  const escaped = (part: string): string => JSON.stringify(part).slice(1, -1);
  let [json, at] = ["", 0];
  for (const { start, end } of findVariables(text)) {
    json += escaped(text.slice(at, start)) + text.slice(start, end);
    at = end;
  }
  return `"${json}${escaped(text.slice(at))}"`;
}

/** Writes text as a string. A variable that stood with no quotes keeps standing so. */
export function setText(spot: Spot, text: string): void {
  spot.set(spot.node?.kind === "variable" && isVariable(text) ? text : quoted(text));
}

/**
 * Handlers for an input in which no text means no value. While it is being edited, an emptied
 * field is null, so that it keeps its place and its comments for whatever is typed next.
 */
export function unsetWhenEmpty(
  spot: () => Spot,
  write: (text: string) => void,
): { onValue: (text: string) => void; onchange: () => void } {
  return {
    onValue: (text) => (text === "" && spot().isField ? spot().set("null") : write(text)),
    onchange: () => spot().node === undefined && spot().remove(),
  };
}

export function spotOfField(
  form: Form,
  parent: Spot,
  { key, name, holds, value }: FieldShape,
): Spot {
  return fieldSpot(form, parent, [key, name], holds === "one" && value.zero === "null");
}

/** A value's text, without the indent that its place in the body gives it. */
export function sourceOf(form: Form, { start, end }: Node): string {
  const source = form.text.slice(start, end);
  const lastLine = source.slice(source.lastIndexOf("\n") + 1);
  const indent = /^[ \t]*/.exec(lastLine)?.[0] ?? "";
  return source.replaceAll("\r\n", "\n").replaceAll(`\n${indent}`, "\n");
}
