// Metadata as Go's client sends it and shows it.
import type { MetadataEntry } from "../../core/settings.ts";
import { print } from "../output.ts";
import { formatEntry } from "../status.ts";

/** Go leaves these out without a word. Beside `:authority`, a server ignores `host`. */
const NEVER_SENT =
  /^(:.*|content-type|user-agent|te|host|grpc-(message-type|encoding|message|status|timeout))$/;
const NEVER_SHOWN = /^(te|grpc-(message-type|encoding|message|status|timeout))$/;

export function sendable(metadata: MetadataEntry[] = []): MetadataEntry[] {
  return metadata.filter(({ name }) => !NEVER_SENT.test(name));
}

export function received(metadata: MetadataEntry[]): MetadataEntry[] {
  return metadata.filter(({ name }) => !NEVER_SHOWN.test(name));
}

export function printMetadata(title: string, metadata: MetadataEntry[]): Promise<void> {
  const sorted = metadata.toSorted((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
  return print(`\n${title}:\n${sorted.map(formatEntry).join("\n") || "(empty)"}`);
}
