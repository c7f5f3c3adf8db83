// A bytes field's value, as it is written in each of its readings.
import { base64Digits, meantAs, UUID } from "#main/core/codec/body/base64.ts";
import type { BytesForm } from "#main/core/codec/body/syntax/bytes-forms.ts";
import { fromBase64, fromHex, toBase64, toHex } from "../editor/bytes.ts";

export type Reading = BytesForm | "base64";

/** Undefined for text that is not written in that reading. */
function bytesOf(text: string, reading: Exclude<Reading, "file">): Uint8Array | undefined {
  if (reading === "text") return new TextEncoder().encode(text);
  if (reading === "hex") return fromHex(text);
  if (reading === "uuid") return UUID.test(text) ? fromHex(text.replaceAll("-", "")) : undefined;
  const digits = base64Digits(text);
  return digits === undefined || meantAs(text) ? undefined : fromBase64(digits);
}

/** Undefined for bytes that the reading cannot hold. */
function textOf(bytes: Uint8Array, reading: Exclude<Reading, "file">): string | undefined {
  if (reading === "base64") return toBase64(bytes);
  if (reading === "hex") return toHex(bytes);
  if (reading === "uuid") {
    const digits = toHex(bytes).replaceAll(" ", "");
    const parts = /^(.{8})(.{4})(.{4})(.{4})(.{12})$/.exec(digits);
    return parts?.slice(1).join("-");
  }
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * The same bytes in another reading, or undefined if it cannot hold them. What was typed under the
 * wrong reading keeps its characters, and so does a variable.
 */
export function reread(text: string, from: Reading, to: Reading): string | undefined {
  if (text === "" || from === "file" || to === "file") return "";
  if (text.includes("{{") || (to === "uuid" && UUID.test(text))) return text;
  const bytes = bytesOf(text, from);
  return bytes ? textOf(bytes, to) : text;
}

/** Only padding proves it: any other run of letters may be meant as text. */
export function isPlainlyBase64(text: string): boolean {
  return text.trimEnd().endsWith("=") && base64Digits(text) !== undefined;
}
