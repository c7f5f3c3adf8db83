// Finds what the schema expects at a place in a body, which may be half typed.
import {
  type DescExtension,
  type DescField,
  type DescMessage,
  type Registry,
  ScalarType,
} from "@bufbuild/protobuf";
import { typeNameIn } from "../../wire/plan.ts";
import { findField, layoutOf } from "../fields.ts";
import {
  type Container,
  isLeaf,
  type Language,
  type Leaf,
  type Member,
  memberNamed,
  type Node,
  type ObjectNode,
} from "../syntax/tree.ts";
import { hasJsonForm } from "../well-known.ts";
import { wellKnownName, wrappedBy } from "../zero.ts";

export type Field = DescField | DescExtension;

/** What a value must be: all of a field, one item of it, a message, or an Any's URL. */
export type Expected =
  | { kind: "field" | "item"; field: Field }
  | { kind: "message"; type: DescMessage }
  | { kind: "url" };

export type Position =
  | {
      at: "key";
      object: ObjectNode;
      type: DescMessage | undefined;
      isAny: boolean;
      member?: Member;
    }
  /** The key of a bytes field's {"text": …}. */
  | { at: "bytes-form"; object: ObjectNode; member?: Member }
  | { at: "value"; expected: Expected; leaf?: Leaf };

export interface Search {
  text: string;
  offset: number;
  language: Language;
  registry: Registry;
  /** Set to an Any's type that is not loaded. */
  wanted?: string;
}

/** Whether one value of bytes is expected, wrapped or not. */
export function takesBytes(expected: Expected): boolean {
  if (expected.kind === "url") return false;
  if (expected.kind === "message") return wrappedBy(expected.type) === ScalarType.BYTES;
  const { fieldKind, message, scalar } = expected.field;
  if (expected.kind === "field" && (fieldKind === "list" || fieldKind === "map")) return false;
  return (message ? wrappedBy(message) : scalar) === ScalarType.BYTES;
}

function holds(node: Node, offset: number): boolean {
  if (isLeaf(node)) return node.kind !== "missing" && node.start <= offset && offset <= node.end;
  return node.closed
    ? node.start < offset && offset < node.end
    : node.start <= offset && offset <= node.end;
}

/** The message that an Any's URL names. */
function packedType(search: Search, url: string): DescMessage | undefined {
  const name = typeNameIn(url);
  if (!/^[A-Za-z_][\w.]*$/.test(name)) return undefined;
  const type = search.registry.getMessage(name);
  if (type === undefined) search.wanted = name;
  return type;
}

/** The member whose value is at the offset, or is to be typed there. */
function memberAt({ text, offset, language }: Search, object: ObjectNode): Member | undefined {
  const member = object.members.findLast(({ key }) => key.start <= offset);
  if (member === undefined || offset <= member.key.end) return member;
  const { key, value } = member;
  if (value.kind !== "missing")
    return offset <= value.start || holds(value, offset) ? member : undefined;
  const awaits = language === "json" ? /^\s*:\s*$/ : /^\s*:[ \t]*$/;
  return awaits.test(text.slice(key.end, offset)) ? member : undefined;
}

function inMessage(
  search: Search,
  object: ObjectNode,
  declared: DescMessage,
): Position | undefined {
  const { language, offset, registry } = search;
  const isAny = wellKnownName(declared) === "Any";
  const isJsonAny = isAny && language === "json";
  if (language === "json" && !isAny && hasJsonForm(declared)) return undefined;
  const url = isJsonAny ? memberNamed(object, "@type")?.value : undefined;
  const type = isJsonAny
    ? url?.kind === "string"
      ? packedType(search, url.text)
      : undefined
    : declared;
  const member = memberAt(search, object);
  if (member === undefined || offset <= member.key.end)
    return { at: "key", object, type, isAny, member };

  const key = member.key.text;
  if (member.value === url) return inValue(search, url, { kind: "url" });
  if (type === undefined) return undefined;
  const packed = isJsonAny
    ? key === "value" && hasJsonForm(type) && type
    : isAny && packedType(search, key.slice(1, -1));
  if (packed) return inValue(search, member.value, { kind: "message", type: packed });
  const field = findField(layoutOf(type), key, language, registry)?.desc;
  return field && inValue(search, member.value, { kind: "field", field });
}

function inMap(search: Search, node: Container, field: Field): Position | undefined {
  if (node.kind === "array") {
    const entry = node.items.find((item) => holds(item, search.offset));
    return entry?.kind === "object" ? inMap(search, entry, field) : undefined;
  }
  const member = memberAt(search, node);
  if (member === undefined || search.offset <= member.key.end) return undefined;
  if (search.language === "text" && member.key.text !== "value") return undefined;
  return inValue(search, member.value, { kind: "item", field });
}

function inValue(search: Search, node: Node | undefined, expected: Expected): Position | undefined {
  if (node === undefined || !holds(node, search.offset)) return { at: "value", expected };
  if (isLeaf(node)) return { at: "value", expected, leaf: node };
  if (expected.kind === "url") return undefined;
  if (expected.kind === "field" && expected.field.fieldKind === "map")
    return inMap(search, node, expected.field);
  if (node.kind === "object" && search.language === "json" && takesBytes(expected)) {
    const member = memberAt(search, node);
    const isKey = member ? search.offset <= member.key.end : node.members.length === 0;
    return isKey ? { at: "bytes-form", object: node, member } : undefined;
  }
  if (node.kind === "object") {
    const type = expected.kind === "message" ? expected.type : expected.field.message;
    return type && inMessage(search, node, type);
  }
  if (expected.kind !== "field" || expected.field.fieldKind !== "list") return undefined;
  const item = node.items.find((one) => holds(one, search.offset));
  return inValue(search, item, { kind: "item", field: expected.field });
}

export function locate(search: Search, messages: Node[], type: DescMessage): Position | undefined {
  const { offset, language, text } = search;
  const message = messages.find((node) => holds(node, offset));
  if (message !== undefined || language === "json")
    return inValue(search, message, { kind: "message", type });
  const object: ObjectNode = {
    kind: "object",
    start: offset,
    end: text.length,
    members: [],
    closed: false,
  };
  return inMessage(search, object, type);
}
