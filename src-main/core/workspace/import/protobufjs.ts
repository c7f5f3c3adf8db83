// Insomnia, Bruno and Postman encode with protobuf.js, which takes a well-known type as a plain
// message and drops unknown fields. This rewrites such a body as the ProtoJSON of the same bytes.
import type { DescMessage } from "@bufbuild/protobuf";
import { isWrapperDesc } from "@bufbuild/protobuf/wkt";
import { applyEdits } from "../../codec/body/syntax/edit.ts";
import { parseJson } from "../../codec/body/syntax/json.ts";
import { durationText, timestampText } from "../../codec/body/syntax/time.ts";
import { type Edit, isLeaf, memberNamed, type Node } from "../../codec/body/syntax/tree.ts";
import type { ObjectNode } from "../../codec/body/syntax/tree.ts";
import { findVariables } from "../variables/template.ts";

export interface Converted {
  body: string;
  /** The fields that were rewritten, those that were left out, and those that need a hand. */
  rewritten: Set<string>;
  dropped: Set<string>;
  stuck: Set<string>;
}

/** Undefined where the node is not in the form of protobuf.js, or holds a variable in the way. */
type Rewrite = (node: ObjectNode, text: string) => string | undefined;

const sourceOf = ({ start, end }: Node, text: string): string => text.slice(start, end);
const only = ({ members }: ObjectNode, name: string): Node | undefined =>
  members.length === 1 && members[0]?.key.text === name ? members[0].value : undefined;
const joined = (open: string, parts: (string | undefined)[], close: string): string | undefined =>
  parts.includes(undefined) ? undefined : open + parts.join(", ") + close;

function value(node: Node, text: string): string | undefined {
  const [member, second] = node.kind === "object" ? node.members : [];
  if (member === undefined || second) return undefined;
  const kind = /^(null|number|string|bool|struct|list)(?:Value|_value)$/.exec(member.key.text)?.[1];
  const inner = member.value;
  if (kind === undefined) return undefined;
  if (kind === "null") return "null";
  if (inner.kind === "object") {
    if (inner.members.length === 0) return kind === "list" ? "[]" : "{}";
    return (kind === "list" ? list : struct)(inner, text);
  }
  const isQuoted = inner.kind === "string" && kind !== "string";
  return isQuoted ? inner.text : sourceOf(inner, text);
}

const struct: Rewrite = (node, text) => {
  const fields = only(node, "fields");
  if (fields?.kind !== "object") return undefined;
  const parts = fields.members.map(({ key, value: item }) => {
    const json = value(item, text);
    return json && `${sourceOf(key, text)}: ${json}`;
  });
  return joined("{", parts, "}");
};

const list: Rewrite = (node, text) => {
  const values = only(node, "values");
  if (values?.kind !== "array") return undefined;
  return joined(
    "[",
    values.items.map((item) => value(item, text)),
    "]",
  );
};

const time =
  (print: typeof timestampText): Rewrite =>
  (node) => {
    const [seconds = "", nanos = ""] = ["seconds", "nanos"].map((name) => {
      const part = memberNamed(node, name)?.value;
      return part === undefined ? "0" : isLeaf(part) ? part.text : "";
    });
    const isSound = node.members.every(({ key }) => /^(seconds|nanos)$/.test(key.text));
    if (!isSound || !/^-?\d{1,12}$/.test(seconds) || !/^-?\d{1,9}$/.test(nanos)) return undefined;
    const printed = print({ seconds: Number(seconds), nanos: Number(nanos) });
    return printed && `"${printed}"`;
  };

const wrapper: Rewrite = (node, text) => {
  const inner = only(node, "value");
  return inner && sourceOf(inner, text);
};

const fieldMask: Rewrite = (node) => {
  const paths = only(node, "paths");
  if (paths?.kind !== "array" || !paths.items.every(isLeaf)) return undefined;
  if (paths.items.some(({ open }) => open)) return undefined;
  const names = paths.items.map(({ text }) => text).join(",");
  return JSON.stringify(names.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase()));
};

const REWRITES = new Map<string, Rewrite>(
  Object.entries<Rewrite>({
    Struct: struct,
    Value: value,
    ListValue: list,
    Timestamp: time(timestampText),
    Duration: time(durationText),
    FieldMask: fieldMask,
    Any: () => undefined,
  }).map(([name, rewrite]) => [`google.protobuf.${name}`, rewrite]),
);

/** Whether a well-known type that could not be rewritten is in ProtoJSON's form already. */
function isProtoJson(type: DescMessage, node: ObjectNode): boolean {
  if (type.name === "Any") return memberNamed(node, "@type") !== undefined;
  return type.name === "Value" || (type.name === "Struct" && !memberNamed(node, "fields"));
}

export function convertBody(text: string, input: DescMessage): Converted {
  const [rewritten, dropped, stuck] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const edits: Edit[] = [];
  function visit(node: Node, type: DescMessage, path: string): void {
    if (node.kind === "array") node.items.forEach((item) => visit(item, type, path));
    if (node.kind !== "object") return;
    const rewrite = isWrapperDesc(type) ? wrapper : REWRITES.get(type.typeName);
    if (rewrite) {
      const json = rewrite(node, text);
      if (json !== undefined) edits.push({ start: node.start, end: node.end, text: json });
      if (json !== undefined) rewritten.add(path || "the message");
      else if (!isProtoJson(type, node)) stuck.add(path || "the message");
      return;
    }
    const { members } = node;
    const fields = members.map(({ key }) =>
      type.fields.find(({ name, jsonName }) => key.text === name || key.text === jsonName),
    );
    const stays = members.map(
      ({ key }, at) => !!fields[at] || key.open || key.text.startsWith("["),
    );
    const lastKept = stays.lastIndexOf(true);
    members.forEach(({ key, value: inner, start, end }, at) => {
      const [field, place] = [fields[at], path ? `${path}.${key.text}` : key.text];
      if (!stays[at]) {
        dropped.add(place);
        // One comma goes with it: the one after, or at the end the one before.
        if (at < lastKept) edits.push({ start, end: members[at + 1]?.start ?? end, text: "" });
        else edits.push({ start: members[at - 1]?.end ?? start, end, text: "" });
      } else if (field?.message) {
        const isMap = field.fieldKind === "map" && inner.kind === "object";
        for (const item of isMap ? inner.members.map((entry) => entry.value) : [inner])
          visit(item, field.message, place);
      }
    });
  }
  const { roots, faults } = parseJson(text, findVariables(text, "json"));
  if (!faults.some(({ level }) => level === "error"))
    roots.forEach((root) => visit(root, input, ""));
  return { body: applyEdits(text, edits), rewritten, dropped, stuck };
}

/** Without a schema, the fields that look like well-known types in the form of protobuf.js. */
export function suspectFields(text: string): string[] {
  const found = new Set<string>();
  function visit(node: Node, path: string): void {
    if (node.kind === "array") node.items.forEach((item) => visit(item, path));
    if (node.kind !== "object" || node.members.length === 0) return;
    const rewrites = [
      struct,
      list,
      value,
      fieldMask,
      time(durationText),
      ...(path ? [wrapper] : []),
    ];
    if (rewrites.some((rewrite) => rewrite(node, text))) found.add(path || "the message");
    else
      for (const { key, value: inner } of node.members)
        visit(inner, path ? `${path}.${key.text}` : key.text);
  }
  parseJson(text, findVariables(text, "json")).roots.forEach((root) => visit(root, ""));
  return [...found];
}
