import { WirecallError } from "../errors.ts";
import type { MetadataEntry } from "../settings.ts";
import { metadataProblem } from "./metadata-rules.ts";

/** Metadata as it goes on the wire. Throws a "metadata" error for what cannot. */
export function checkMetadata(entries: MetadataEntry[]): MetadataEntry[] {
  const checked: MetadataEntry[] = [];
  for (const entry of entries.filter(({ disabled }) => !disabled)) {
    const problem = metadataProblem(entry, checked);
    if (problem) throw new WirecallError("metadata", problem.message, { fix: problem.fix });
    const name = entry.name.trim().toLowerCase();
    const value = name.endsWith("-bin")
      ? Buffer.from(entry.value, "base64").toString("base64").replaceAll("=", "")
      : entry.value.trim();
    checked.push({ name, value });
  }
  return checked;
}

/** The shape in which Node takes headers. */
export function toHeaders(entries: MetadataEntry[]): Record<string, string[]> {
  // Without a prototype, as a name may be __proto__. Made this way, it is no slow dictionary.
  const headers = Object.setPrototypeOf({}, null) as Record<string, string[]>;
  for (const { name, value } of entries) (headers[name] ??= []).push(value);
  return headers;
}

/** Node reads a header's bytes as Latin-1, and servers that go beyond ASCII mean UTF-8. */
function asText(value: string): string {
  if (!/[\x80-\xff]/.test(value)) return value;
  const text = Buffer.from(value, "latin1").toString();
  return text.includes("\ufffd") ? value : text;
}

/** Entries from names and values in turn, in their order and with every repeat. */
export function fromRawHeaders(raw: string[]): MetadataEntry[] {
  const entries: MetadataEntry[] = [];
  for (let at = 0; at < raw.length; at += 2) {
    const [name, value] = [raw[at]?.toLowerCase() ?? "", raw[at + 1] ?? ""];
    if (name.startsWith(":")) continue;
    if (!name.endsWith("-bin") || /[^\w+/=, -]/.test(value)) {
      entries.push({ name, value: asText(value) });
      continue;
    }
    // A proxy may join repeated values with commas, which base64 never holds.
    for (const part of value.split(",")) {
      entries.push({ name, value: Buffer.from(part, "base64").toString("base64") });
    }
  }
  return entries;
}

export function valueOf(entries: MetadataEntry[], name: string): string | undefined {
  return entries.find((entry) => entry.name === name)?.value;
}
