import { statusDetails } from "../core/codec/print/status.ts";
import type { Types } from "../core/schema/schema.ts";
import type { MetadataEntry } from "../core/settings.ts";
import type { Status } from "../core/transport/call.ts";
import { statusName } from "../core/transport/status.ts";
import { paint } from "./colour.ts";
import { note } from "./output.ts";
import { safeLine, safeText } from "./safe-text.ts";

export function formatEntry({ name, value }: MetadataEntry): string {
  return safeLine(`${name}: ${value}`);
}

/** Tells a status other than OK on standard error, with its google.rpc details. */
export async function printStatus(
  { code, message }: Status,
  trailers: MetadataEntry[],
  types: Types,
): Promise<void> {
  const name = paint("stderr", "red", `Error: ${statusName(code)} (${code})`);
  process.stderr.write(message ? `${name}: ${safeText(message)}\n` : `${name}\n`);
  for (const { type, json } of await statusDetails(trailers, types)) {
    note(`${safeLine(type)} ${json}`);
  }
}
