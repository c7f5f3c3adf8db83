import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { missingTypeOf } from "../../schema/link/missing.ts";
import type { FieldRules } from "@bufbuild/protovalidate/gen/buf/validate/validate_pb.js";
import { hasPresence, isRequired, keyOf } from "./fields.ts";
import { hasBehavior, requiredFields } from "./required.ts";
import { rulesOf, valueFor } from "./rules.ts";
import { spellBytes } from "./syntax/bytes-forms.ts";
import type { Language } from "./syntax/tree.ts";
import { hasJsonForm } from "./well-known.ts";
import {
  isLong,
  itemZeroText,
  messageZeroText,
  scalarZeroText,
  wellKnownName,
  wrappedBy,
  zeroText,
} from "./zero.ts";

/** Deeper messages are left out until an example has no more fields than this. */
const MOST_FIELDS = 120;
const MOST_LEVELS = 5;
const MOST_ITEMS = 10;

interface Draft {
  language: Language;
  /** Whether empty bytes are written as {"text": ""}, ready for typing. */
  bytesAsText: boolean;
  levels: number;
  fieldCount: number;
  /** The messages that are being written, the outermost first. */
  path: DescMessage[];
  /** Writes the fields of the message at the end of `path`. */
  linesOf: (draft: Draft, type: DescMessage) => string[];
}

function block(draft: Draft, open: string, lines: string[], close: string): string {
  if (lines.length === 0) return open + close;
  const content = lines.join(draft.language === "json" ? ",\n" : "\n");
  return `${open}\n${content.replace(/^/gm, "  ")}\n${close}`;
}

function scalarExample(
  { language, bytesAsText }: Draft,
  type: ScalarType,
  rules: FieldRules | undefined,
): string {
  const value = valueFor(rules, type);
  const isJson = language === "json";
  const isEmpty = value === undefined || (value instanceof Uint8Array && value.length === 0);
  if (type === ScalarType.BYTES && isJson && bytesAsText && isEmpty)
    return spellBytes("text", '""');
  if (value instanceof Uint8Array) {
    const escaped = (): string => Buffer.from(value).toString("hex").replace(/../g, "\\x$&");
    return `"${isJson ? Buffer.from(value).toString("base64") : escaped()}"`;
  }
  if (typeof value === "string") return JSON.stringify(value);
  if (value === undefined) return isJson || !isLong(type) ? scalarZeroText(type) : "0";
  const isQuoted = isLong(type) || (typeof value === "number" && !Number.isFinite(value));
  return isJson && isQuoted ? `"${value}"` : String(value);
}

function itemExample(
  draft: Draft,
  field: DescField,
  rules: FieldRules | undefined,
): string | undefined {
  if (field.message) {
    const wrapped = draft.language === "json" ? wrappedBy(field.message) : undefined;
    if (wrapped) return scalarExample(draft, wrapped, rules);
    return messageExample(draft, field.message, isRequired(field) || rules?.required === true);
  }
  if (!field.enum) return scalarExample(draft, field.scalar, rules);
  const number = valueFor(rules, ScalarType.INT32);
  const { name } =
    field.enum.values.find((value) => value.number === number) ?? field.enum.values[0] ?? {};
  if (draft.language === "text") return name;
  return rules ? `"${name}"` : itemZeroText(field);
}

function fieldExample(draft: Draft, field: DescField): string | undefined {
  if (missingTypeOf(field)) return undefined;
  const rules = rulesOf(field);
  if (field.fieldKind === "map") {
    const own = rules?.type.case === "map" ? rules.type.value : undefined;
    const value = itemExample(draft, field, own?.values);
    const key = scalarExample(draft, field.mapKey, own?.keys).replace(/^""$/, '"key"');
    if (value === undefined) return undefined;
    if (draft.language === "text")
      return block(draft, "{", [`key: ${key}`, `value: ${value}`], "}");
    return block(draft, "{", [`${key.startsWith('"') ? key : `"${key}"`}: ${value}`], "}");
  }
  if (field.fieldKind !== "list") return itemExample(draft, field, rules);
  const own = rules?.type.case === "repeated" ? rules.type.value : undefined;
  const item = itemExample(draft, field, own?.items);
  if (item === undefined) return undefined;
  const items = Array<string>(Math.min(Number(own?.minItems ?? 0) || 1, MOST_ITEMS)).fill(item);
  return item.includes("\n") && draft.language === "json"
    ? block(draft, "[", items, "]")
    : `[${items.join(", ")}]`;
}

function lineOf({ language }: Draft, field: DescField, value: string): string {
  const key = keyOf(field, language);
  if (language === "json") return `${JSON.stringify(key)}: ${value}`;
  return `${key}${value.startsWith("{") ? "" : ":"} ${value}`;
}

const isForCallers = (field: DescField): boolean =>
  !field.deprecated && !hasBehavior(field, "OUTPUT_ONLY");

function everyLine(draft: Draft, type: DescMessage): string[] {
  const lines: string[] = [];
  const isShallow = draft.path.length <= draft.levels;
  for (const member of type.members) {
    for (const field of member.kind === "oneof" ? member.fields : [member]) {
      const isNeeded = isRequired(field) || rulesOf(field)?.required;
      if (!isNeeded && !(isShallow && isForCallers(field))) continue;
      const value = fieldExample(draft, field);
      if (value === undefined) continue;
      draft.fieldCount++;
      lines.push(lineOf(draft, field, value));
      break;
    }
  }
  return lines;
}

/** A value that puts nothing on the wire. Undefined where the language has none. */
function unsetText(draft: Draft, field: DescField): string | undefined {
  if (draft.language === "text") {
    if (hasPresence(field) || field.fieldKind === "map") return undefined;
    return field.fieldKind === "list" ? "[]" : itemExample(draft, field, undefined);
  }
  if (!hasPresence(field))
    return field.fieldKind === "scalar" ? itemExample(draft, field, undefined) : zeroText(field);
  const type = field.message ?? field.enum;
  const holdsNull = type && /^(Null)?Value$/.test(wellKnownName(type) ?? "");
  return holdsNull ? undefined : "null";
}

function starterLines(draft: Draft, type: DescMessage): string[] {
  const required = requiredFields(type);
  const isListed = (field: DescField): boolean =>
    draft.path.length === 1 &&
    isForCallers(field) &&
    !required.some(({ oneof }) => oneof && oneof === field.oneof);
  return type.fields.flatMap((field) => {
    const value = required.includes(field)
      ? fieldExample(draft, field)
      : isListed(field) && unsetText(draft, field);
    return value ? [lineOf(draft, field, value)] : [];
  });
}

function fieldLines(draft: Draft, type: DescMessage): string[] {
  draft.path.push(type);
  const lines = draft.linesOf(draft, type);
  draft.path.pop();
  return lines;
}

/** Undefined for a message that holds itself, or that lies too deep. */
function messageExample(draft: Draft, type: DescMessage, isNeeded: boolean): string | undefined {
  if (draft.language === "json" && hasJsonForm(type)) return messageZeroText(type);
  const isTooDeep = draft.path.length >= draft.levels;
  if (draft.path.includes(type) || (isTooDeep && !isNeeded)) return undefined;
  return block(draft, "{", fieldLines(draft, type), "}");
}

function bodyText(draft: Draft, type: DescMessage): string {
  if (draft.language === "text") return fieldLines(draft, type).join("\n");
  return messageExample(draft, type, true) ?? "";
}

/**
 * A body that is safe to send: it sets what the schema requires and nothing else. The other
 * top-level fields are listed with values that leave them unset.
 */
export function starterBody(
  type: DescMessage,
  { format = "json" }: { format?: Language } = {},
): string {
  const draft = {
    language: format,
    bytesAsText: true,
    levels: MOST_LEVELS,
    fieldCount: 0,
    path: [],
  };
  return bodyText({ ...draft, linesOf: starterLines }, type);
}

/**
 * A body with everything filled in, and no final newline. It has one member of each oneof, one item of each
 * list, and nothing deprecated. Values are the buf.validate examples, or else keep the plain rules.
 */
export function exampleBody(
  type: DescMessage,
  { format = "json", bytesAsText = false }: { format?: Language; bytesAsText?: boolean } = {},
): string {
  let example = "";
  for (let levels = 1; levels <= MOST_LEVELS; levels++) {
    const draft: Draft = {
      language: format,
      bytesAsText,
      levels,
      fieldCount: 0,
      path: [],
      linesOf: everyLine,
    };
    const text = bodyText(draft, type);
    if (levels > 1 && draft.fieldCount > MOST_FIELDS) break;
    example = text;
  }
  return example;
}
