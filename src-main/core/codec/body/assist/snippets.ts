// What a completion inserts for a value, in the snippet syntax that editors share.
import { type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { spellBytes } from "../syntax/bytes-forms.ts";
import type { Language } from "../syntax/tree.ts";
import { isLong, wellKnownName, wrappedBy } from "../zero.ts";
import type { Field } from "./locate.ts";

export const literal = (text: string): string => text.replace(/[$}\\]/g, "\\$&");
export const nowText = (): string => `${new Date().toISOString().slice(0, 19)}Z`;

function scalarSnippet(type: ScalarType, language: Language): string {
  if (type === ScalarType.BOOL) return "$1";
  if (type === ScalarType.BYTES && language === "json") return spellBytes("text", '"$1"');
  if (type === ScalarType.STRING || type === ScalarType.BYTES) return '"$1"';
  return isLong(type) && language === "json" ? '"${1:0}"' : "${1:0}";
}

export function messageSnippet(type: DescMessage, language: Language): string {
  if (language === "text") return "{\n\t$1\n}";
  const wrapped = wrappedBy(type);
  const special: Record<string, string> = {
    Timestamp: `"\${1:${nowText()}}"`,
    Duration: '"${1:1}s"',
    FieldMask: '"$1"',
    ListValue: "[$1]",
    Value: "${1:null}",
    Any: '{\n\t"@type": "$1"\n}',
  };
  return wrapped
    ? scalarSnippet(wrapped, language)
    : (special[wellKnownName(type) ?? ""] ?? "{\n\t$1\n}");
}

function itemSnippet(field: Field, language: Language): string {
  if (field.message) return messageSnippet(field.message, language);
  if (field.enum) return language === "json" ? '"$1"' : "$1";
  return scalarSnippet(field.scalar, language);
}

export function valueSnippet(field: Field, language: Language): string {
  const item = itemSnippet(field, language);
  if (field.fieldKind === "list")
    return item.includes("\n") ? `[\n\t${item.replaceAll("\n", "\n\t")}\n]` : `[${item}]`;
  if (field.fieldKind !== "map") return item;
  const value = item.replace(/(\$\{?)1/, (_, sign: string) => `${sign}2`).replaceAll("\n", "\n\t");
  if (language === "text")
    return `{\n\tkey: ${scalarSnippet(field.mapKey, language)}\n\tvalue: ${value}\n}`;
  return `{\n\t"$1": ${value}\n}`;
}
