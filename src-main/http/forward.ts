import type { IncomingMessage } from "node:http";
import type { MetadataEntry } from "../core/settings.ts";

/** A request's headers as metadata, repeats kept, under the names that `rename` gives. */
export function headersAsMetadata(
  { rawHeaders }: IncomingMessage,
  rename: (header: string) => string | undefined,
): MetadataEntry[] {
  const entries: MetadataEntry[] = [];
  for (let at = 0; at < rawHeaders.length; at += 2) {
    const name = rename((rawHeaders[at] as string).toLowerCase());
    if (name) entries.push({ name, value: rawHeaders[at + 1] as string });
  }
  return entries;
}

export function withoutNames(entries: MetadataEntry[], names: string[]): MetadataEntry[] {
  const taken = names.map((name) => name.trim().toLowerCase());
  return entries.filter(({ name }) => !taken.includes(name.trim().toLowerCase()));
}

/** `winners` replace every entry of the same name. */
export function override(entries: MetadataEntry[], winners: MetadataEntry[] = []): MetadataEntry[] {
  if (winners.length === 0) return entries;
  const names = winners.map(({ name }) => name);
  return [...withoutNames(entries, names), ...winners];
}
