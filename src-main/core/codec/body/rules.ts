// Reads the buf.validate rules of a field, and finds a value that keeps the plain ones.
import { type DescField, getOption, ScalarType } from "@bufbuild/protobuf";
import {
  field as fieldOption,
  type FieldRules,
  type StringRules,
} from "@bufbuild/protovalidate/gen/buf/validate/validate_pb.js";

type Value = string | number | bigint | boolean | Uint8Array;

/** What the rules of all scalar types and of enums have in common. */
interface ScalarRules {
  example?: Value[];
  const?: Value;
  in?: Value[];
  notIn?: Value[];
  greaterThan?: { case?: "gt" | "gte"; value?: number | bigint };
  lessThan?: { case?: "lt" | "lte"; value?: number | bigint };
}

const FORMATS: Partial<Record<string, string>> = {
  email: "name@example.com",
  hostname: "example.com",
  address: "example.com",
  hostAndPort: "example.com:443",
  ip: "192.0.2.1",
  ipv4: "192.0.2.1",
  ipv6: "2001:db8::1",
  uri: "https://example.com/",
  uriRef: "https://example.com/",
  uuid: "00000000-0000-4000-8000-000000000000",
  tuuid: "00000000000040008000000000000000",
};
const LONGEST_FILLER = 200;

export function rulesOf(field: DescField): FieldRules | undefined {
  if (!field.proto.options?.$unknown?.some(({ no }) => no === fieldOption.number)) return undefined;
  try {
    return getOption(field, fieldOption);
  } catch {
    // Another option has the same number.
    return undefined;
  }
}

function stringFor(
  { wellKnown, prefix, contains, suffix, len, minLen }: StringRules,
  required: boolean,
): string {
  const length = Math.min(Number(len || minLen) || Number(required), LONGEST_FILLER);
  const format = wellKnown.value ? FORMATS[wellKnown.case] : undefined;
  return format ?? (prefix + contains).padEnd(length - suffix.length, "x") + suffix;
}

function numberFor(
  { greaterThan: low, lessThan: high }: ScalarRules,
  isWhole: boolean,
  required: boolean,
): Value {
  const step = (value: number | bigint, by: number): number | bigint =>
    typeof value === "bigint" ? value + BigInt(by) : value + by;
  const plain = Number(required);
  const isLow =
    low?.value !== undefined && (low.case === "gt" ? plain <= low.value : plain < low.value);
  const isHigh =
    high?.value !== undefined && (high.case === "lt" ? plain >= high.value : plain > high.value);
  if (!isLow && !isHigh) return plain;
  if (!isWhole && low?.value !== undefined && high?.value !== undefined)
    return (Number(low.value) + Number(high.value)) / 2;
  return isLow
    ? step(low.value ?? 0, low.case === "gt" ? 1 : 0)
    : step(high?.value ?? 0, high?.case === "lt" ? -1 : 0);
}

function valueWithin(rules: FieldRules, type: ScalarType): Value {
  const typed = (rules.type.value ?? {}) as ScalarRules;
  const required = rules.required || Boolean(typed.notIn?.includes(0));
  if (rules.type.case === "string") return stringFor(rules.type.value, required);
  if (type === ScalarType.STRING) return required ? "x" : "";
  if (type === ScalarType.BOOL) return required;
  if (type !== ScalarType.BYTES)
    return numberFor(typed, type !== ScalarType.FLOAT && type !== ScalarType.DOUBLE, required);
  const length =
    rules.type.case === "bytes" ? Number(rules.type.value.len || rules.type.value.minLen) : 0;
  return new Uint8Array(Math.min(length || Number(required), LONGEST_FILLER));
}

/** The rules' own example, or else a value within their bounds. Patterns and CEL are not solved. */
export function valueFor(rules: FieldRules | undefined, type: ScalarType): Value | undefined {
  if (rules === undefined) return undefined;
  const typed = (rules.type.value ?? {}) as ScalarRules;
  const given = typed.example?.[0] ?? (Object.hasOwn(typed, "const") ? typed.const : typed.in?.[0]);
  return given ?? valueWithin(rules, type);
}

function matchesEmpty(pattern: string): boolean {
  try {
    return new RegExp(pattern).test("");
  } catch {
    // RE2 has flags that JavaScript lacks.
    return false;
  }
}

/** Whether the plain rules refuse a scalar's or an enum's zero value. */
export function refusesZero(rules: FieldRules, type: ScalarType): boolean {
  const isZero = (value: Value | undefined): boolean =>
    value instanceof Uint8Array ? value.length === 0 : !value;
  const typed = (rules.type.value ?? {}) as ScalarRules & { pattern?: string };
  if (Object.hasOwn(typed, "const")) return !isZero(typed.const);
  if (typed.in?.length) return !typed.in.some(isZero);
  if (typed.notIn?.some(isZero) || !matchesEmpty(typed.pattern ?? "")) return true;
  return !isZero(valueWithin(rules, type));
}
