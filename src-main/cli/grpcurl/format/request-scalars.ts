// Single values of a request, as Go's parsers read them. Each gives the same in ProtoJSON, or
// undefined for what grpcurl refuses.
import { type DescEnum, ScalarType } from "@bufbuild/protobuf";
import { durationText } from "../../../core/codec/body/syntax/time.ts";
import { isNull, type Leaf } from "../../../core/codec/body/syntax/tree.ts";

const NANOS_IN: Record<string, bigint> = {
  ns: 1n,
  us: 1000n,
  µs: 1000n,
  μs: 1000n,
  ms: 10n ** 6n,
  s: 10n ** 9n,
  m: 60n * 10n ** 9n,
  h: 3600n * 10n ** 9n,
};
const DURATION_PART = /(\d*)(?:\.(\d*))?(ns|[uµμm]s|[smh])/gy;
const PADDED_BASE64 = /^[A-Za-z\d+/]*={0,2}$/;

/** Half of a character becomes U+FFFD. */
export const stringJson = (text: string): string =>
  JSON.stringify(text.replace(/\p{Surrogate}/gu, "\ufffd"));

function floatJson(text: string, scalar: ScalarType): string | undefined {
  if (/^nan$/i.test(text)) return '"NaN"';
  const infinity = `"${text.startsWith("-") ? "-" : ""}Infinity"`;
  if (/^[+-]?inf(inity)?$/i.test(text)) return infinity;
  const [, sign = "", whole = "", fraction = "", exponent = ""] =
    /^(?:\+|(-))?(\d*)(?:\.(\d*))?(e[+-]?\d+)?$/i.exec(text) ?? [];
  if (whole + fraction === "" || !Number.isFinite(Number(text))) return undefined;
  if (scalar === ScalarType.FLOAT && !Number.isFinite(Math.fround(Number(text)))) return infinity;
  return `${sign}${BigInt(whole)}${fraction && `.${fraction}`}${exponent}`;
}

/** In a list or a map, null is the zero value. */
export function scalarJson(scalar: ScalarType, leaf: Leaf): string | undefined {
  const isText = leaf.kind === "string" || isNull(leaf);
  if (scalar === ScalarType.STRING)
    return isText ? stringJson(isNull(leaf) ? "" : leaf.text) : undefined;
  if (scalar === ScalarType.BOOL)
    return isNull(leaf) ? "false" : /^(true|false)$/.exec(leaf.text)?.[0];
  if (scalar === ScalarType.BYTES) {
    const digits = isNull(leaf) ? "" : leaf.text.replace(/[\r\n]/g, "");
    return isText && digits.length % 4 === 0 && PADDED_BASE64.test(digits)
      ? `"${digits}"`
      : undefined;
  }
  const text = isNull(leaf) ? "0" : leaf.text;
  if (scalar === ScalarType.FLOAT || scalar === ScalarType.DOUBLE) return floatJson(text, scalar);
  const isUnsigned = /^(UINT|FIXED)/.test(ScalarType[scalar]);
  return (isUnsigned ? /^\d+$/ : /^[+-]?\d+$/).test(text) ? String(BigInt(text)) : undefined;
}

export function enumJson(type: DescEnum, leaf: Leaf): string | undefined {
  const isNamed = leaf.kind === "string" && type.values.some(({ name }) => name === leaf.text);
  return isNamed ? `"${leaf.text}"` : scalarJson(ScalarType.INT32, leaf);
}

/** `5m`, `1h30m` and `250ms`. */
export function durationJson(text: string): string | undefined {
  const unsigned = text.replace(/^[+-]/, "");
  let [total, length] = [0n, 0];
  for (const [part, whole = "", fraction = "", unit = ""] of unsigned.matchAll(DURATION_PART)) {
    if (whole + fraction === "") return undefined;
    total += (BigInt(whole + fraction) * (NANOS_IN[unit] ?? 0n)) / 10n ** BigInt(fraction.length);
    length += part.length;
  }
  if ((length === 0 || length < unsigned.length) && unsigned !== "0") return undefined;
  if (total >= 2n ** 63n) return undefined;
  if (text.startsWith("-")) total = -total;
  return `"${durationText({ seconds: Number(total / 10n ** 9n), nanos: Number(total % 10n ** 9n) })}"`;
}

/** Digits past the ninth are dropped. */
export function timestampJson(text: string): string | undefined {
  const [, date, hour = "", rest, fraction, zone] =
    /^(\d{4}-\d\d-\d\d)T(\d\d?)(:\d\d:\d\d)(?:[.,](\d+))?(Z|[+-]\d\d:\d\d)$/.exec(text) ?? [];
  return (
    date &&
    `"${date}T${hour.padStart(2, "0")}${rest}${fraction ? `.${fraction.slice(0, 9)}` : ""}${zone}"`
  );
}
