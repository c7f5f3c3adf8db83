import { Option } from "commander";
import { BYTES_FORMATS } from "../core/codec/print/bytes.ts";

/** For each command that prints messages as JSON. */
export function bytesOption(): Option {
  const help = 'print bytes as base64, as {"text": …} where printable, or as {"hex": …}';
  return new Option("--bytes <format>", help).choices(BYTES_FORMATS);
}
