// Messages as CEL values, and those values as text.
import {
  type DescField,
  type DescMessage,
  fromBinary,
  ScalarType,
  toJson,
} from "@bufbuild/protobuf";
import type { JsonValue, Registry } from "@bufbuild/protobuf";
import { isReflectMessage, reflect, type ReflectMessage } from "@bufbuild/protobuf/reflect";
import { base64Encode } from "@bufbuild/protobuf/wire";
import {
  type Any,
  isWrapperDesc,
  type ListValue,
  type Struct,
  type Value,
} from "@bufbuild/protobuf/wkt";
import { type CelInput, celMap, type CelMap, celUint, type CelValue } from "@bufbuild/cel";
import { celList, isCelList, isCelMap, isCelType, isCelUint } from "@bufbuild/cel";
import { shortestFloat } from "../../codec/wire/numbers.ts";
import { plural } from "../../text.ts";
import { overBudget } from "./budget.ts";
import { fieldNamed } from "./field-names.ts";

/** CEL has types of its own for these. */
const NATIVE = /^google\.protobuf\.(Timestamp|Duration)$/;
const JSON_LIKE = /^google\.protobuf\.(Struct|Value|ListValue)$/;
const MAX_INT = 2n ** 63n - 1n;

export interface Converting {
  registry: Registry;
  /** Gains the types of Any values that the registry lacks. */
  missing?: Set<string>;
  /** How many values have been made with it so far. */
  made?: number;
}

/** A byte on the wire can become a hundred in memory. A message counts as ten values. */
const MAX_VALUES = 15_000_000;

function count(converting: Converting, values: number): void {
  converting.made = (converting.made ?? 0) + values;
  if (converting.made <= MAX_VALUES) return;
  const message = `An expression can read messages of at most ${plural(MAX_VALUES, "value")}.`;
  throw overBudget(message, "Ask for a smaller reply, or end the stream sooner with `until`.");
}

/** Every integer is an `int` where it fits, so that `count + 1` needs no `1u`. */
function scalarValue(type: ScalarType | undefined, value: unknown): CelInput {
  if (type === ScalarType.DOUBLE || type === ScalarType.FLOAT) {
    return type === ScalarType.FLOAT ? shortestFloat(value as number) : (value as number);
  }
  if (type === ScalarType.STRING || type === ScalarType.BYTES || type === ScalarType.BOOL) {
    return value as string | Uint8Array | boolean;
  }
  const integer = BigInt(value as number | bigint | string);
  return integer > MAX_INT ? celUint(integer) : integer;
}

function singleValue(field: DescField, value: unknown, converting: Converting): CelInput {
  count(converting, field.message ? 10 : 1);
  if (field.message) return messageValue(value as ReflectMessage, converting);
  if (field.enum) return field.enum.value[value as number]?.name ?? BigInt(value as number);
  return scalarValue(field.scalar, value);
}

function fieldValue(message: ReflectMessage, field: DescField, converting: Converting): CelInput {
  if (field.fieldKind === "list") {
    return celList([...message.get(field)].map((item) => singleValue(field, item, converting)));
  }
  if (field.fieldKind === "map") {
    const entries = [...message.get(field)].map(([key, item]): [string, CelInput] => [
      scalarValue(field.mapKey, key) as string,
      singleValue(field, item, converting),
    ]);
    return celMap(new Map(entries));
  }
  if (field.message && isWrapperDesc(field.message) && !message.isSet(field)) return null;
  return singleValue(field, message.get(field), converting);
}

function fieldsValue(message: ReflectMessage, converting: Converting, typeUrl?: string): CelMap {
  const present = new Map<string, CelInput>(typeUrl === undefined ? [] : [["@type", typeUrl]]);
  for (const field of message.fields) {
    if (message.isSet(field)) present.set(field.jsonName, fieldValue(message, field, converting));
  }
  const known = celMap(present);
  const fieldOf = (key: unknown): DescField | undefined => fieldNamed(message.desc, key);
  return Object.assign(celMap(present), {
    has: (key: string): boolean => present.has(fieldOf(key)?.jsonName ?? key),
    get(key: string): CelValue | undefined {
      const field = fieldOf(key);
      if (field === undefined || message.isSet(field)) return known.get(field?.jsonName ?? key);
      return celMap(new Map([[key, fieldValue(message, field, converting)]])).get(key);
    },
  });
}

/** The library would convert a whole Struct each time that a loop reads one of its keys. */
function jsonValue(json: Struct | Value | ListValue): CelInput {
  if ("values" in json) return celList(json.values.map(jsonValue));
  if ("fields" in json) {
    const entries = Object.entries(json.fields);
    return celMap(new Map(entries.map(([key, value]) => [key, jsonValue(value)])));
  }
  const { kind } = json;
  if (kind.case === "structValue" || kind.case === "listValue") return jsonValue(kind.value);
  return kind.case === undefined || kind.case === "nullValue" ? null : kind.value;
}

function messageValue(message: ReflectMessage, converting: Converting): CelInput {
  const { desc } = message;
  if (NATIVE.test(desc.typeName)) return message;
  if (JSON_LIKE.test(desc.typeName))
    return jsonValue(message.message as Struct | Value | ListValue);
  if (isWrapperDesc(desc)) return fieldValue(message, desc.fields[0], converting);
  if (desc.typeName === "google.protobuf.FieldMask") return toJson(desc, message.message) as string;
  if (desc.typeName !== "google.protobuf.Any") return fieldsValue(message, converting);
  const { typeUrl, value } = message.message as Any;
  const name = typeUrl.slice(typeUrl.lastIndexOf("/") + 1);
  const type = name === "" ? undefined : converting.registry.getMessage(name);
  if (type === undefined) {
    if (name !== "") converting.missing?.add(name);
    return fieldsValue(message, converting, typeUrl);
  }
  const packed = reflect(type, fromBinary(type, value));
  if (!name.startsWith("google.protobuf.")) return fieldsValue(packed, converting, typeUrl);
  return { "@type": typeUrl, value: messageValue(packed, converting) };
}

/**
 * A message that reads as its JSON does: enums by name, fields in either spelling, an Any
 * unpacked. Numbers, bytes and times keep their types, and an unset field has its default.
 */
export function celMessage(type: DescMessage, bytes: Uint8Array, converting: Converting): CelInput {
  return messageValue(reflect(type, fromBinary(type, bytes)), converting);
}

function joined<T>(
  items: Iterable<T>,
  room: number,
  print: (item: T, room: number) => string,
): string {
  const texts: string[] = [];
  for (const item of items) {
    if (room <= 0) return [...texts, "…"].join(", ");
    const text = print(item, room);
    texts.push(text);
    room -= text.length + 2;
  }
  return texts.join(", ");
}

/** A value as JSON text, with every digit. With `room`, it ends soon after that many characters. */
export function jsonOf(value: CelValue, room: number = Infinity): string {
  if (typeof value === "bigint") return String(value);
  if (isCelUint(value)) return String(value.value);
  if (isCelList(value)) return `[${joined(value, room, jsonOf)}]`;
  if (isCelMap(value)) {
    const member = ([key, item]: [CelValue, CelValue], left: number): string =>
      `${JSON.stringify(textOf(key))}: ${jsonOf(item, left)}`;
    return `{${joined(value, room, member)}}`;
  }
  if ((typeof value === "string" || value instanceof Uint8Array) && value.length > room) {
    return `${jsonOf(value.slice(0, room)).slice(0, -1)}…"`;
  }
  let json: JsonValue;
  if (value instanceof Uint8Array) json = base64Encode(value);
  else if (isReflectMessage(value)) json = toJson(value.desc, value.message);
  else if (isCelType(value)) json = value.name;
  else json = typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
  return JSON.stringify(json);
}

/** The same, but a value that JSON would quote stands bare. A capture holds this. */
export function textOf(value: CelValue): string {
  const json = jsonOf(value);
  return json.startsWith('"') ? (JSON.parse(json) as string) : json;
}
