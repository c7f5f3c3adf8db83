import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import type { FieldRules } from "@bufbuild/protovalidate/gen/buf/validate/validate_pb.js";
import { isRequired, keyOf } from "./fields.ts";
import { rulesOf, valueFor } from "./rules.ts";
import type { Language } from "./syntax/tree.ts";
import { hasJsonForm } from "./well-known.ts";
import { isLong, itemZeroText, messageZeroText, scalarZeroText, wrappedBy } from "./zero.ts";

/** Deeper messages are left out until an example has no more fields than this. */
const MOST_FIELDS = 120;
const MOST_LEVELS = 5;
const MOST_ITEMS = 10;
// google.api.field_behavior, and its value for a field that only a server sets.
const [FIELD_BEHAVIOR, OUTPUT_ONLY] = [1052, 3];

interface Draft {
  language: Language;
  levels: number;
  fieldCount: number;
  /** The messages that are being written, the outermost first. */
  path: DescMessage[];
}

function isOutputOnly({ proto }: DescField): boolean {
  const options = proto.options?.$unknown?.filter(({ no }) => no === FIELD_BEHAVIOR) ?? [];
  // A packed list starts with its length.
  return options.some(({ data }) => data.includes(OUTPUT_ONLY, data.length > 1 ? 1 : 0));
}

function block(draft: Draft, open: string, lines: string[], close: string): string {
  if (lines.length === 0) return open + close;
  const content = lines.join(draft.language === "json" ? ",\n" : "\n");
  return `${open}\n${content.replace(/^/gm, "  ")}\n${close}`;
}

function scalarExample(
  { language }: Draft,
  type: ScalarType,
  rules: FieldRules | undefined,
): string {
  const value = valueFor(rules, type);
  const isJson = language === "json";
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

function fieldLines(draft: Draft, type: DescMessage): string[] {
  const lines: string[] = [];
  const isShallow = draft.path.length < draft.levels;
  draft.path.push(type);
  for (const member of type.members) {
    for (const field of member.kind === "oneof" ? member.fields : [member]) {
      const isNeeded = isRequired(field) || rulesOf(field)?.required;
      if (!isNeeded && (!isShallow || field.deprecated || isOutputOnly(field))) continue;
      const value = fieldExample(draft, field);
      if (value === undefined) continue;
      const key = keyOf(field, draft.language);
      draft.fieldCount++;
      if (draft.language === "json") lines.push(`${JSON.stringify(key)}: ${value}`);
      else lines.push(`${key}${value.startsWith("{") ? "" : ":"} ${value}`);
      break;
    }
  }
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

/**
 * A body to start from, with no final newline. It has one member of each oneof, one item of each
 * list, and nothing deprecated. Values are the buf.validate examples, or else keep the plain rules.
 */
export function exampleBody(
  type: DescMessage,
  { format = "json" }: { format?: Language } = {},
): string {
  let example = "";
  for (let levels = 1; levels <= MOST_LEVELS; levels++) {
    const draft: Draft = { language: format, levels, fieldCount: 0, path: [] };
    const text =
      format === "json" ? messageExample(draft, type, true) : fieldLines(draft, type).join("\n");
    if (levels > 1 && draft.fieldCount > MOST_FIELDS) break;
    example = text ?? "";
  }
  return example;
}
