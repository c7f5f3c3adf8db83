// A message as grpcurl's JSON, which is older than ProtoJSON as it is specified today.
import { type DescFile, ScalarType } from "@bufbuild/protobuf";
import { durationText, timestampText } from "../../../core/codec/body/syntax/time.ts";
import { wrappedBy } from "../../../core/codec/body/zero.ts";
import { WireError } from "../../../core/codec/wire/cursor.ts";
import { decimal } from "../../../core/codec/wire/numbers.ts";
import { type FieldPlan, typeNameIn } from "../../../core/codec/wire/plan.ts";
import { walkFile } from "../../../core/schema/catalog/file.ts";
import { joinName, scopeOf } from "../../../core/schema/catalog/names.ts";
import { linkedFileOf } from "../../../core/schema/link/linker.ts";
import { fullNameOf } from "../../../core/schema/schema.ts";
import {
  declaredDefault,
  decode,
  type Decoded,
  type Decoding,
  isDecoded,
  setFields,
  type Value,
  valueAt,
  zeroOf,
} from "./decoded.ts";
import { jsonString, shortFloat } from "./literals.ts";

export interface JsonOptions extends Decoding {
  emitDefaults: boolean;
  /** Hears of an Any's type that is not loaded. */
  onMissingType?: (name: string) => void;
}

/** A scalar is its text. */
type Json = string | Json[] | Map<string, Json>;

const { INT64, UINT64, SINT64, FIXED64, SFIXED64, STRING, BYTES, BOOL, FLOAT, DOUBLE } = ScalarType;
const LONGS = [INT64, UINT64, SINT64, FIXED64, SFIXED64];
const quoted = (text: string): string => jsonString(Buffer.from(text));

const unnamedByFile = new WeakMap<DescFile, Set<string>>();

/** The fields that came with no `json_name`, which grpcurl does not work out for itself. */
function unnamedIn(file: DescFile): Set<string> {
  const known = unnamedByFile.get(file);
  if (known) return known;
  const names = new Set<string>();
  const source = linkedFileOf(file)?.source;
  if (source) {
    walkFile(source, "everything", source.package, (kind, name, scope, body) => {
      const isField = kind === "field" || kind === "extension";
      if (isField && !body.seek(10)?.text()) names.add(joinName(scope, name));
      return joinName(scope, name);
    });
  }
  unnamedByFile.set(file, names);
  return names;
}

function jsonNameOf(desc: FieldPlan["desc"]): string {
  const fullName = fullNameOf(desc);
  const file = desc.kind === "field" ? desc.parent.file : desc.file;
  const name = unnamedIn(file).has(fullName) ? desc.name : desc.proto.jsonName;
  return desc.kind === "field" ? name : `[${joinName(scopeOf(fullName), name)}]`;
}

/** The numbers of the well-known types are written as JavaScript does, and all others as Go does. */
function scalarJson(field: FieldPlan, value: Value, spell = shortFloat): string {
  const { scalar } = field;
  if (Buffer.isBuffer(value))
    return scalar === BYTES ? `"${value.toString("base64")}"` : jsonString(value);
  if (isDecoded(value)) return "null";
  if (scalar === BOOL) return value ? "true" : "false";
  if (scalar === FLOAT || scalar === DOUBLE)
    return Number.isFinite(value) ? spell(Number(value)) : `"${value}"`;
  const name = field.enum?.values.find(({ number }) => number === value)?.name;
  return name !== undefined || LONGS.includes(scalar ?? STRING)
    ? `"${name ?? value}"`
    : String(value);
}

function valueJson(field: FieldPlan, value: Value, options: JsonOptions, depth: number): Json {
  return isDecoded(value) ? messageJson(value, options, depth + 1) : scalarJson(field, value);
}

function fieldJson(field: FieldPlan, values: Value[], options: JsonOptions, depth: number): Json {
  if (field.shape === "list") return values.map((value) => valueJson(field, value, options, depth));
  if (!field.entry) return valueJson(field, values[0] ?? 0, options, depth);
  const [keyField, valueField] = field.entry;
  return new Map(
    (values as Decoded[]).map((entry) => {
      const key = scalarJson(keyField, valueAt(entry, 1));
      return [
        key.startsWith('"') ? key : `"${key}"`,
        valueJson(valueField, valueAt(entry, 2), options, depth),
      ];
    }),
  );
}

/** What -emit-defaults prints for a field that is not set. */
function defaultJson(field: FieldPlan): Json {
  if (field.shape !== "single") return field.entry ? new Map() : [];
  if (field.message) return "null";
  const given = declaredDefault(field.desc);
  if (given === undefined) return scalarJson(field, zeroOf(field));
  if (typeof given === "string" && field.scalar !== STRING) return scalarJson(field, BigInt(given));
  if (typeof given === "string" || given instanceof Uint8Array)
    return scalarJson(field, Buffer.from(given));
  return scalarJson(field, typeof given === "boolean" ? Number(given) : given);
}

function membersJson(message: Decoded, options: JsonOptions, depth: number): Map<string, Json> {
  const set = new Map(setFields(message));
  const isShown = ({ oneof, desc }: FieldPlan): boolean => !oneof && !desc.proto.proto3Optional;
  const unset = options.emitDefaults
    ? message.plan.fields.filter((one) => isShown(one) && !set.has(one))
    : [];
  return new Map(
    [...set.keys(), ...unset]
      .sort((a, b) => a.number - b.number)
      .map((field) => {
        const values = set.get(field);
        return [
          quoted(jsonNameOf(field.desc)),
          values ? fieldJson(field, values, options, depth) : defaultJson(field),
        ];
      }),
  );
}

function anyJson(any: Decoded, options: JsonOptions, depth: number): Json {
  const [url, bytes] = [valueAt(any, 1) as Buffer, valueAt(any, 2) as Buffer];
  const name = typeNameIn(url.toString());
  const type = /^[\w.]+$/.test(name) ? options.registry.getMessage(name) : undefined;
  const head: [string, Json] = ['"@type"', jsonString(url)];
  const unread = (why: string): Json =>
    new Map([
      ['"@error"', quoted(`${name} ${why}; see @value for raw binary message data`)],
      head,
      ['"@value"', `"${bytes.toString("base64")}"`],
    ]);
  if (!type) return (options.onMissingType?.(name), unread("is not recognized"));
  try {
    const content = decode(type, bytes, options, depth + 1);
    const special = wellKnownJson(content, options, depth + 1);
    if (special !== undefined) return new Map([head, ['"value"', special]]);
    const members = [head, ...membersJson(content, options, depth + 1)];
    const bare = (key: string): Buffer => Buffer.from(key.slice(1, -1));
    return new Map(members.sort(([a], [b]) => bare(a).compare(bare(b))));
  } catch (error) {
    if (error instanceof WireError) return unread("cannot be read");
    throw error;
  }
}

/** Undefined for a type with no form of its own, which to grpcurl a FieldMask is. */
function wellKnownJson(message: Decoded, options: JsonOptions, depth: number): Json | undefined {
  const {
    wellKnown,
    type,
    fields: [first],
  } = message.plan;
  const [field, values = []] = setFields(message)[0] ?? [first];
  switch (wellKnown) {
    case "Any":
      return anyJson(message, options, depth);
    case "Empty":
      return new Map();
    case "Timestamp":
    case "Duration": {
      const time = { seconds: Number(valueAt(message, 1)), nanos: Number(valueAt(message, 2)) };
      const text = (wellKnown === "Duration" ? durationText : timestampText)(time);
      return text && `"${text}"`;
    }
    case "Struct":
    case "ListValue":
      return field && fieldJson(field, values, options, depth);
    case "Value": {
      const [value] = values;
      if (!field || field.enum || value === undefined) return "null";
      return isDecoded(value)
        ? messageJson(value, options, depth + 1)
        : scalarJson(field, value, decimal);
    }
    case "BytesValue":
      return first && values.length > 0 ? scalarJson(first, valueAt(message, 1)) : "null";
    default:
      return first && wrappedBy(type) ? scalarJson(first, valueAt(message, 1), decimal) : undefined;
  }
}

function messageJson(message: Decoded, options: JsonOptions, depth: number): Json {
  return wellKnownJson(message, options, depth) ?? membersJson(message, options, depth);
}

function layOut(json: Json, indent: string): string {
  if (typeof json === "string") return json;
  const inner = `${indent}  `;
  const lines = Array.isArray(json)
    ? json.map((item) => inner + layOut(item, inner))
    : Array.from(json, ([key, value]) => `${inner}${key}: ${layOut(value, inner)}`);
  const [open, close] = Array.isArray(json) ? "[]" : "{}";
  return lines.length === 0
    ? `${open}${close}`
    : `${open}\n${lines.join(",\n")}\n${indent}${close}`;
}

export function formatJson(message: Decoded, options: JsonOptions): string {
  return layOut(messageJson(message, options, 1), "");
}
