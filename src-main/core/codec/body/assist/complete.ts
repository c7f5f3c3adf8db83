import { type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { commentOf } from "../../../schema/comments.ts";
import { exampleBody } from "../example.ts";
import { findField, keyOf, layoutOf } from "../fields.ts";
import { BYTES_FORMS, type BytesForm, spellBytes } from "../syntax/bytes-forms.ts";
import type { Edit, Language, Leaf, Span } from "../syntax/tree.ts";
import { hasJsonForm, TYPE_URL_PREFIX } from "../well-known.ts";
import { wellKnownName } from "../zero.ts";
import { type Body, positionAt } from "./body.ts";
import { notesOn } from "./hover.ts";
import { type Expected, type Field, type Position, takesBytes } from "./locate.ts";
import { literal, messageSnippet, nowText, valueSnippet } from "./snippets.ts";
import { typeText } from "./wording.ts";

export interface Suggestion {
  label: string;
  kind: "field" | "value" | "type" | "template";
  /** In the snippet syntax that editors share, where `$1` is a place for the cursor. */
  snippet: string;
  /** What typing is matched against, if not the label. */
  filter?: string;
  detail?: string;
  help?: string;
  deprecated?: boolean;
  /** Whether there is more to choose once it is in. */
  continues?: boolean;
}

/** Each suggestion replaces the span. */
export interface Completion extends Span {
  suggestions: Suggestion[];
  /** A comma that the member before needs. */
  also?: Edit;
  /** Whether more typing would find other suggestions. */
  partial?: boolean;
}

type KeyPosition = Extract<Position, { at: "key" }>;

const MOST_TYPES = 100;

function hasChoices(
  { message, enum: type, scalar, fieldKind }: Field,
  language: Language,
): boolean {
  if (fieldKind === "map") return false;
  if (!message) return type !== undefined || scalar === ScalarType.BOOL;
  return language === "text" || !hasJsonForm(message) || /^(Any|BoolValue)$/.test(message.name);
}

/** The fields that are not set yet, nor ruled out by another member of their oneof. */
function openFields(
  { language, schema }: Body,
  { object, member }: KeyPosition,
  type: DescMessage,
): Field[] {
  const layout = layoutOf(type);
  const others = object.members.filter((other) => other !== member);
  const set = new Set(
    others.map(({ key }) => findField(layout, key.text, language, schema.registry)?.desc),
  );
  const oneofs = new Set([...set].map((field) => field?.oneof));
  const extensions = type.proto.extensionRange.length > 0 ? schema.extensionsOf(type.typeName) : [];
  const repeats = (field: Field): boolean =>
    language === "text" && (field.fieldKind === "list" || field.fieldKind === "map");
  return [...type.fields, ...extensions].filter(
    (field) => repeats(field) || !(set.has(field) || (field.oneof && oneofs.has(field.oneof))),
  );
}

async function typeSuggestions(
  { schema }: Body,
  typed: string,
  wrap: (url: string) => string,
): Promise<Suggestion[]> {
  const query = typed.slice(typed.lastIndexOf("/") + 1).replace(/[[\]]/g, "");
  const found = await schema.search(query, { kinds: ["message"], limit: MOST_TYPES });
  return found.map(({ name }) => ({
    label: name,
    kind: "type",
    snippet: wrap(TYPE_URL_PREFIX + name),
    filter: TYPE_URL_PREFIX + name,
  }));
}

async function keySuggestions(body: Body, position: KeyPosition): Promise<Suggestion[]> {
  const { language, schema } = body;
  const { object, member, type, isAny } = position;
  const isJson = language === "json";
  const hasValue = member !== undefined && member.value.kind !== "missing";
  const entry = (name: string, value: string): string => {
    const key = literal(isJson ? JSON.stringify(name) : name);
    return hasValue ? key : `${key}${isJson || !value.startsWith("{") ? ":" : ""} ${value}`;
  };
  const lacks = (name: string): boolean =>
    !object.members.some((other) => other !== member && other.key.text === name);

  if (isAny && !isJson)
    return typeSuggestions(body, member?.key.text ?? "", (url) => entry(`[${url}]`, "{\n\t$1\n}"));
  if (type === undefined) {
    return lacks("@type")
      ? [{ label: "@type", kind: "field", snippet: entry("@type", '"$1"'), continues: true }]
      : [];
  }
  if (isAny && hasJsonForm(type)) {
    const snippet = entry("value", messageSnippet(type, language));
    return lacks("value") ? [{ label: "value", kind: "field", snippet, detail: type.name }] : [];
  }
  if (type.proto.extensionRange.length > 0)
    await schema.fetchExtensions(type.typeName).catch(() => false);
  // A body keeps to the case that it began in.
  const isSnake = object.members.some(({ key }) => /^[a-z\d]+_/.test(key.text));
  return openFields(body, position, type).map((field) => {
    const label = isJson && isSnake && field.kind === "field" ? field.name : keyOf(field, language);
    return {
      label,
      kind: "field",
      snippet: entry(label, valueSnippet(field, language)),
      detail: typeText(field),
      help: notesOn(field).join("\n\n"),
      deprecated: field.deprecated,
      continues: !hasValue && hasChoices(field, language),
    };
  });
}

function messageSuggestions(type: DescMessage, language: Language): Suggestion[] {
  const value = (text: string, detail?: string): Suggestion => ({
    label: text,
    kind: "value",
    snippet: `"${text}"`,
    detail,
  });
  const name = language === "json" ? wellKnownName(type) : undefined;
  if (name === "Timestamp") return [value(nowText(), "now"), value("1970-01-01T00:00:00Z", "zero")];
  if (name === "Duration")
    return [value("0.1s"), value("1s"), value("60s", "a minute"), value("3600s", "an hour")];
  if (name === "BoolValue") return BOOLS;
  const snippet = messageSnippet(type, language);
  const empty: Suggestion = {
    label: type.name,
    kind: "template",
    snippet,
    detail: "empty",
    continues: snippet.startsWith("{"),
  };
  if (language === "text" || hasJsonForm(type)) return [empty];
  return [
    empty,
    {
      label: `${type.name} example`,
      kind: "template",
      snippet: literal(exampleBody(type, { bytesAsText: true })),
      help: commentOf(type),
    },
  ];
}

const BOOLS: Suggestion[] = ["true", "false"].map((label) => ({
  label,
  kind: "value",
  snippet: label,
}));

const BYTES_HELP: Record<BytesForm, string> = {
  text: "as UTF-8",
  hex: "two digits a byte",
  uuid: "16 bytes",
  file: "a file's content",
};

function bytesSuggestions(spell: (form: BytesForm) => string): Suggestion[] {
  return BYTES_FORMS.map((form) => ({
    label: form,
    kind: "template",
    snippet: spell(form),
    detail: BYTES_HELP[form],
  }));
}

function valueSuggestions(
  { language }: Body,
  expected: Exclude<Expected, { kind: "url" }>,
): Suggestion[] {
  if (expected.kind === "message") return messageSuggestions(expected.type, language);
  const { field } = expected;
  const isWhole = field.fieldKind === "map" || (field.fieldKind === "list" && language === "json");
  if (expected.kind === "field" && isWhole) {
    return [
      {
        label: typeText(field),
        kind: "template",
        snippet: valueSnippet(field, language),
        continues: hasChoices(field, language),
      },
    ];
  }
  if (field.message) return messageSuggestions(field.message, language);
  if (!field.enum) return field.scalar === ScalarType.BOOL ? BOOLS : [];
  return field.enum.values.map((value) => ({
    label: value.name,
    kind: "value",
    snippet: language === "json" ? `"${value.name}"` : value.name,
    detail: String(value.number),
    help: commentOf(value),
    deprecated: value.deprecated,
  }));
}

/** A string that is not closed runs to its line's end, and only its start is being typed. */
function spanOf(text: string, leaf: Leaf | undefined, offset: number): Span {
  if (leaf === undefined) return { start: offset, end: offset };
  const isOpen =
    leaf.kind === "string" &&
    (leaf.end - leaf.start < 2 || text[leaf.end - 1] !== text[leaf.start]);
  return { start: leaf.start, end: isOpen ? offset : leaf.end };
}

/** Adds the commas that a new member needs on either side. */
function withCommas(
  text: string,
  { object, member }: KeyPosition,
  completion: Completion,
): Completion {
  if (member !== undefined && member.value.kind !== "missing") return completion;
  const { start, end } = completion;
  const before = object.members.findLast((other) => other.end <= start && other !== member);
  const after = object.members.find((other) => other.start >= end && other !== member);
  const lacksComma = (from: number, to: number): boolean =>
    !text
      .slice(from, to)
      .replace(/\/\/.*|\/\*[^]*?\*\//g, "")
      .includes(",");
  const ending = after && lacksComma(end, after.start) ? "," : "";
  return {
    ...completion,
    suggestions: completion.suggestions.map((one) => ({ ...one, snippet: one.snippet + ending })),
    also:
      before && lacksComma(before.end, start)
        ? { start: before.end, end: before.end, text: "," }
        : undefined,
  };
}

export async function completeAt(body: Body, offset: number): Promise<Completion | undefined> {
  const position = await positionAt(body, offset);
  if (position === undefined) return undefined;
  if (position.at === "key") {
    const span = spanOf(body.text, position.member?.key, offset);
    const completion = {
      ...span,
      suggestions: await keySuggestions(body, position),
      partial: position.isAny,
    };
    return body.language === "json" ? withCommas(body.text, position, completion) : completion;
  }
  if (position.at === "bytes-form") {
    const { key, value } = position.member ?? {};
    const rest = value && value.kind !== "missing" ? "" : ': "$1"';
    const suggestions = bytesSuggestions((form) => `"${form}"${rest}`);
    return { ...spanOf(body.text, key, offset), suggestions };
  }
  const { expected, leaf } = position;
  const span = spanOf(body.text, leaf, offset);
  if (body.language === "json" && takesBytes(expected)) {
    // Text that is being typed as base64 is left alone.
    if (leaf?.kind === "string" && leaf.text !== "") return { ...span, suggestions: [] };
    const base64: Suggestion = { label: "base64", kind: "template", snippet: '"$1"' };
    return {
      ...span,
      suggestions: [...bytesSuggestions((form) => spellBytes(form, '"$1"')), base64],
    };
  }
  if (expected.kind !== "url") return { ...span, suggestions: valueSuggestions(body, expected) };
  return {
    ...span,
    suggestions: await typeSuggestions(body, leaf?.text ?? "", (url) => `"${url}"`),
    partial: true,
  };
}
