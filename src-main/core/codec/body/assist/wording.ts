// How hover, completion and the form describe a field.
import { type JsonValue, type ScalarType, toJson } from "@bufbuild/protobuf";
import { FieldRulesSchema } from "@bufbuild/protovalidate/gen/buf/validate/validate_pb.js";
import { isRequired } from "../fields.ts";
import { rulesOf } from "../rules.ts";
import { INTEGER_TYPES, scalarName } from "../scalars.ts";
import { wrappedBy } from "../zero.ts";
import type { Field } from "./locate.ts";

const RULE_WORDS: Record<string, string> = {
  gt: "greater than",
  gte: "at least",
  lt: "less than",
  lte: "at most",
  const: "exactly",
  in: "one of",
  not_in: "none of",
  len: "length",
  min_len: "length at least",
  max_len: "length at most",
  min_items: "items at least",
  max_items: "items at most",
  min_pairs: "entries at least",
  max_pairs: "entries at most",
  pattern: "matches",
};

/** `repeated Item`, `map<string, int32>`, `optional string`. */
export function typeText(field: Field, full = false): string {
  const named = field.message ?? field.enum;
  const item = named
    ? full
      ? named.typeName
      : named.name
    : scalarName(field.scalar as ScalarType);
  if (field.fieldKind === "map") return `map<${scalarName(field.mapKey)}, ${item}>`;
  if (field.fieldKind === "list") return `repeated ${item}`;
  if (isRequired(field)) return `required ${item}`;
  return field.proto.proto3Optional ? `optional ${item}` : item;
}

/** `0 to 4294967295`, for a field of whole numbers. */
export function rangeText(field: Field): string | undefined {
  const scalar = field.message ? wrappedBy(field.message) : field.scalar;
  return scalar && INTEGER_TYPES[scalar]?.range.join(" to ");
}

function ruleWords(name: string, value: JsonValue): string[] {
  if (name === "example" || name === "ignore" || value === false || value === null) return [];
  const word = RULE_WORDS[name] ?? name.replaceAll("_", " ");
  if (value === true) return [word];
  if (Array.isArray(value)) {
    const texts = value.map((item) =>
      typeof item === "object" ? (item as { expression?: string }).expression : item,
    );
    return [`${name === "cel" ? "" : `${word} `}${texts.join(", ")}`];
  }
  if (typeof value !== "object") return [`${word} ${value}`];
  const isLowerBound = ([key]: [string, unknown]): number => Number(/^(gt|min_)/.test(key));
  const entries = Object.entries(value).sort((a, b) => isLowerBound(b) - isLowerBound(a));
  const inner = entries.flatMap(([key, item]) => ruleWords(key, item));
  return ["items", "keys", "values"].includes(name) && inner.length > 0
    ? [`${name}: ${inner.join(", ")}`]
    : inner;
}

/** A field's buf.validate rules in a few words: `greater than 0, at most 10000`. */
export function rulesText(field: Field): string | undefined {
  const rules = field.kind === "field" ? rulesOf(field) : undefined;
  if (rules === undefined) return undefined;
  try {
    return (
      ruleWords("", toJson(FieldRulesSchema, rules, { useProtoFieldName: true })).join(", ") ||
      undefined
    );
  } catch {
    // A rule holds a time that JSON cannot write.
    return undefined;
  }
}
