import { type CelValue, isCelUint } from "@bufbuild/cel";
import { isReflectMessage } from "@bufbuild/protobuf/reflect";
import { textOf } from "../../../core/client/checks/values.ts";
import { printableText } from "../../../core/codec/print/bytes.ts";

const DECIMAL = /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i;

/** A duration counts in seconds, and text counts if it is a number, as a price often is. */
export function numberIn(value: CelValue): number {
  if (typeof value === "number" || typeof value === "bigint") return Number(value);
  if (isCelUint(value)) return Number(value.value);
  if (isReflectMessage(value))
    return value.desc.typeName === "google.protobuf.Duration" ? parseFloat(textOf(value)) : NaN;
  const text = value instanceof Uint8Array ? printableText(value) : value;
  return typeof text === "string" && DECIMAL.test(text) ? Number(text) : NaN;
}
