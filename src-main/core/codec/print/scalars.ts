import { type DescEnum, ScalarType } from "@bufbuild/protobuf";
import type { Cursor } from "../wire/cursor.ts";
import { decimal, double, float, type Integer, signed, unsigned, zigzag } from "../wire/numbers.ts";
import type { FieldPlan } from "../wire/plan.ts";
import { writeBytes } from "./bytes.ts";
import { type Job, nameOf, writeString } from "./job.ts";
import type { Output } from "./output.ts";

const enumNames = new WeakMap<DescEnum, Map<number, Uint8Array>>();

/** An enum's JSON strings by number. Of several aliases the first counts. */
function namesOf(type: DescEnum): Map<number, Uint8Array> {
  let names = enumNames.get(type);
  if (names === undefined) {
    const values = type.values.toReversed();
    names = new Map(values.map((one) => [one.number, Buffer.from(JSON.stringify(one.jsonName))]));
    if (type.typeName === "google.protobuf.NullValue") names.set(0, Buffer.from("null"));
    enumNames.set(type, names);
  }
  return names;
}

/** The number under the cursor, as a field of this type means it. */
export function numberOf(
  { low, high }: Pick<Cursor, "low" | "high">,
  scalar: ScalarType | undefined,
): Integer {
  switch (scalar) {
    case ScalarType.INT32:
    case ScalarType.SFIXED32:
      return low | 0;
    case ScalarType.UINT32:
    case ScalarType.FIXED32:
      return low;
    case ScalarType.SINT32:
      return (low >>> 1) ^ -(low & 1);
    case ScalarType.INT64:
    case ScalarType.SFIXED64:
      return signed(low, high);
    case ScalarType.SINT64:
      return zigzag(low, high);
    case ScalarType.DOUBLE:
      return double(low, high);
    case ScalarType.FLOAT:
      return float(low);
    case ScalarType.BOOL:
      return low === 0 && high === 0 ? 0 : 1;
    default:
      return unsigned(low, high);
  }
}

export function writeQuoted(out: Output, value: Integer): void {
  out.byte(0x22);
  out.integer(value);
  out.byte(0x22);
}

/** Writes the value under the cursor as ProtoJSON. */
export function writeScalar(job: Job, field: FieldPlan): void {
  const { cursor, out } = job;
  const { scalar } = field;
  switch (scalar) {
    case ScalarType.STRING:
      return writeString(job, field, "json");
    case ScalarType.BYTES:
      if (job.bytes === "base64") return out.base64(cursor.bytes, cursor.start, cursor.end);
      return writeBytes(
        out,
        job.bytes,
        nameOf(field),
        cursor.bytes.subarray(cursor.start, cursor.end),
      );
    case ScalarType.BOOL:
      return out.ascii(numberOf(cursor, scalar) ? "true" : "false");
    case ScalarType.DOUBLE:
    case ScalarType.FLOAT: {
      const value = Number(numberOf(cursor, scalar));
      return out.ascii(Number.isFinite(value) ? decimal(value) : `"${value}"`);
    }
    case ScalarType.INT64:
    case ScalarType.UINT64:
    case ScalarType.SINT64:
    case ScalarType.FIXED64:
    case ScalarType.SFIXED64:
      return writeQuoted(out, numberOf(cursor, scalar));
    default: {
      const name = field.enum && namesOf(field.enum).get(cursor.low | 0);
      return name ? out.raw(name) : out.integer(numberOf(cursor, scalar));
    }
  }
}
