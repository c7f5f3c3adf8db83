// A request in grpcurl's JSON, rewritten as ProtoJSON for the encoder. grpcurl takes more than
// ProtoJSON in some ways, and less in others, and a script may count on either.
import { type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { findField, keyOf, layoutOf } from "../../../core/codec/body/fields.ts";
import { parseJson } from "../../../core/codec/body/syntax/json.ts";
import {
  excerpt,
  isLeaf,
  isNull,
  type Leaf,
  memberNamed,
  type Node,
  type ObjectNode,
  type Span,
} from "../../../core/codec/body/syntax/tree.ts";
import { wellKnownName, wrappedBy } from "../../../core/codec/body/zero.ts";
import { type FieldPlan, typeNameIn } from "../../../core/codec/wire/plan.ts";
import { messageOf, WirecallError } from "../../../core/errors.ts";
import type { Types } from "../../../core/schema/schema.ts";
import { nearestNames } from "../../../core/suggest.ts";
import { placeAt } from "../../../core/text.ts";
import {
  durationJson,
  enumJson,
  scalarJson,
  stringJson,
  timestampJson,
} from "./request-scalars.ts";

/** A scalar is its text. A message and a map have their keys in quotes. */
type Json = string | Json[] | Map<string, Json>;

interface Reader {
  text: string;
  types: Types;
  allowUnknown: boolean;
}

function refuse({ text }: Reader, { start }: Span, message: string, fix?: string): never {
  throw new WirecallError("body", message, { fix, place: placeAt(text, start) });
}

function unfit(reader: Reader, node: Node, wanted: string): never {
  const typed = excerpt(reader.text.slice(node.start, node.end));
  return refuse(reader, node, `grpcurl takes ${wanted} here, not ${typed}.`);
}

function textOf(json: Json): string {
  if (typeof json === "string") return json;
  if (Array.isArray(json)) return `[${json.map(textOf).join()}]`;
  return `{${Array.from(json, ([key, value]) => `${key}:${textOf(value)}`).join()}}`;
}

/** For a Struct, in which the last of two members with one name counts. */
function plainJson(node: Node): Json {
  if (isLeaf(node)) return node.kind === "string" ? stringJson(node.text) : node.text;
  if (node.kind === "array") return node.items.map(plainJson);
  return new Map(node.members.map(({ key, value }) => [stringJson(key.text), plainJson(value)]));
}

async function anyJson(reader: Reader, node: ObjectNode): Promise<Json> {
  const named = memberNamed(node, "@type");
  if (named?.value.kind !== "string") return unfit(reader, node, 'an object with "@type"');
  const name = typeNameIn(named.value.text);
  if (!reader.types.registry.getMessage(name)) await reader.types.fetchType(name);
  const type =
    reader.types.registry.getMessage(name) ??
    refuse(reader, named.value, `Symbol not found: ${excerpt(name)}`);
  const head: [string, Json] = ['"@type"', stringJson(named.value.text)];
  const isPlain = !hasOwnForm(type);
  const members = node.members.filter((member) => member !== named);
  const content = isPlain
    ? { ...node, members }
    : (memberNamed(node, "value")?.value ?? unfit(reader, node, 'an object with "value"'));
  const json = await messageJson(reader, type, content);
  const isInline = isPlain && json instanceof Map && wellKnownName(type) !== "FieldMask";
  return new Map([head, ...(isInline ? json : [['"value"', json] as const])]);
}

function hasOwnForm(type: DescMessage): boolean {
  return (
    /^(Any|Empty|Duration|Timestamp|Struct|Value|ListValue)$/.test(wellKnownName(type) ?? "") ||
    wrappedBy(type) !== undefined
  );
}

async function fieldNamed(
  { types }: Reader,
  type: DescMessage,
  name: string,
): Promise<FieldPlan | undefined> {
  const layout = layoutOf(type);
  const own = layout.names.json.get(name);
  if (own || type.proto.extensionRange.length === 0) return own;
  await types.fetchExtensions(type.typeName);
  // An extension may be named as grpcurl prints it, with its own part in camel case.
  const bare = name.replace(/^[[(]|[\])]$/g, "");
  const snake = bare.replace(/[A-Z](?=[^.]*$)/g, (letter) => `_${letter.toLowerCase()}`);
  return (
    findField(layout, `[${bare}]`, "json", types.registry) ??
    findField(layout, `[${snake}]`, "json", types.registry)
  );
}

function unknownField(type: DescMessage, { text }: Leaf): never {
  const [suggestion] = nearestNames(
    text,
    type.fields.map((field) => field.jsonName),
  );
  const message = `message type ${type.typeName} has no known field named ${excerpt(text)}`;
  throw new WirecallError("body", message, { fix: suggestion && `Did you mean "${suggestion}"?` });
}

async function itemJson(reader: Reader, field: FieldPlan, node: Node): Promise<Json> {
  if (field.message) return messageJson(reader, field.message, node);
  const { enum: type, scalar, desc } = field;
  const json =
    isLeaf(node) && scalar !== undefined
      ? type
        ? enumJson(type, node)
        : scalarJson(scalar, node)
      : undefined;
  if (json !== undefined) return json;
  if (type)
    return refuse(
      reader,
      node,
      `enum "${type.typeName}" does not have value named ${excerpt(reader.text.slice(node.start, node.end))}`,
    );
  return unfit(
    reader,
    node,
    scalar === ScalarType.BYTES
      ? "standard base64 with its padding"
      : `a value of ${desc.name}'s type`,
  );
}

/** A map is an object, or a list of objects with a key and a value. */
async function mapJson(
  reader: Reader,
  [keyField, valueField]: FieldPlan[],
  node: Node,
): Promise<Json> {
  const nothing: Leaf = {
    kind: "word",
    text: "null",
    start: node.start,
    end: node.end,
    open: false,
  };
  const pairOf = (entry: Node): [Node, Node] => {
    if (entry.kind !== "object") return unfit(reader, entry, "an object");
    const stray = entry.members.find(({ key }) => key.text !== "key" && key.text !== "value");
    if (stray && !reader.allowUnknown) unfit(reader, stray.key, '"key" and "value"');
    return [
      memberNamed(entry, "key")?.value ?? nothing,
      memberNamed(entry, "value")?.value ?? nothing,
    ];
  };
  if (isLeaf(node) || !keyField || !valueField) return unfit(reader, node, "an object");
  const pairs =
    node.kind === "array"
      ? node.items.map(pairOf)
      : node.members.map(({ key, value }): [Node, Node] => [key, value]);
  const entries = new Map<string, Json>();
  for (const [key, value] of pairs) {
    const name = textOf(await itemJson(reader, keyField, key));
    entries.set(
      name.startsWith('"') ? name : `"${name}"`,
      await itemJson(reader, valueField, value),
    );
  }
  return entries;
}

/** One value stands for a list of it, and a list for its last value. Undefined leaves it unset. */
async function fieldJson(reader: Reader, field: FieldPlan, node: Node): Promise<Json | undefined> {
  const held = field.shape === "single" && field.message ? wellKnownName(field.message) : undefined;
  if (isNull(node) && held !== "Value") return undefined;
  if (field.entry) return mapJson(reader, field.entry, node);
  const isList = node.kind === "array" && held !== "Value" && held !== "ListValue";
  const items: Json[] = [];
  for (const item of isList ? node.items : [node]) items.push(await itemJson(reader, field, item));
  return field.shape === "list" ? items : items.at(-1);
}

/** A field that is given twice is merged, as it would be on the wire. */
function merged(earlier: Json | undefined, later: Json): Json {
  if (Array.isArray(earlier) && Array.isArray(later)) return [...earlier, ...later];
  if (!(earlier instanceof Map && later instanceof Map)) return later;
  for (const [key, value] of later) earlier.set(key, merged(earlier.get(key), value));
  return earlier;
}

async function membersJson(reader: Reader, type: DescMessage, node: Node): Promise<Json> {
  const members = new Map<string, Json>();
  if (isNull(node)) return members;
  if (node.kind !== "object") return unfit(reader, node, `an object (${type.typeName})`);
  const nameOf = (desc: FieldPlan["desc"]): string => JSON.stringify(keyOf(desc, "json"));
  for (const { key, value } of node.members) {
    const field = await fieldNamed(reader, type, key.text);
    if (!field && reader.allowUnknown) continue;
    if (!field) unknownField(type, key);
    const json = await fieldJson(reader, field, value);
    const isOneof = field.oneof !== undefined || field.desc.proto.proto3Optional;
    if (json === undefined && isOneof && !field.message)
      unfit(reader, value, "a value for a member of a oneof");
    const [name, earlier] = [nameOf(field.desc), members.get(nameOf(field.desc))];
    for (const rival of field.oneof?.fields ?? [field.desc]) members.delete(nameOf(rival));
    if (json !== undefined) members.set(name, merged(earlier, json));
    else if (isOneof && field.message && !hasOwnForm(field.message)) members.set(name, new Map());
  }
  return members;
}

async function messageJson(reader: Reader, type: DescMessage, node: Node): Promise<Json> {
  const [name, wrapped] = [wellKnownName(type), wrappedBy(type)];
  const text = node.kind === "string" ? node.text : "";
  if (name === "Struct" || name === "Value" || name === "ListValue") return plainJson(node);
  if (name === "Any")
    return node.kind === "object" ? anyJson(reader, node) : unfit(reader, node, "an object");
  if (name === "Duration")
    return durationJson(text) ?? unfit(reader, node, 'a duration such as "1.5s"');
  if (name === "Timestamp")
    return timestampJson(text) ?? unfit(reader, node, 'a time such as "2026-03-04T12:00:00Z"');
  if (wrapped === undefined) return membersJson(reader, type, node);
  const isQuotedBool = wrapped === ScalarType.BOOL && node.kind === "string";
  return (
    (isLeaf(node) && !isQuotedBool ? scalarJson(wrapped, node) : undefined) ??
    unfit(reader, node, `a ${type.name}'s value`)
  );
}

/** Our parser lets comments, last commas and commas between messages pass, and Go's does not. */
function requireJson(reader: Reader, roots: Node[]): void {
  const { text } = reader;
  roots.forEach((root, at) => {
    const [start, end] = [at === 0 ? 0 : root.start, roots[at + 1]?.start ?? text.length];
    try {
      JSON.parse(text.slice(start, end));
    } catch (cause) {
      refuse(
        reader,
        root,
        `It is not JSON: ${messageOf(cause)}.`,
        '"wirecall call" takes comments and last commas.',
      );
    }
  });
}

/** The text of each message. */
export async function asProtoJson(
  type: DescMessage,
  text: string,
  types: Types,
  allowUnknown: boolean,
): Promise<string[]> {
  const reader = { text, types, allowUnknown };
  const {
    roots,
    faults: [fault],
  } = parseJson(text);
  if (fault) refuse(reader, fault, fault.message, fault.fix);
  requireJson(reader, roots);
  const messages: string[] = [];
  for (const root of roots) messages.push(textOf(await messageJson(reader, type, root)));
  return messages;
}
