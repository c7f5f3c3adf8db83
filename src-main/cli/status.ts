import type { StatusOutcome } from "../core/client/result.ts";
import type { MetadataEntry } from "../core/settings.ts";
import { statusName } from "../core/transport/status.ts";
import { paint } from "./colour.ts";
import { note } from "./output.ts";
import { safeLine, safeText } from "./safe-text.ts";

export function formatEntry({ name, value }: MetadataEntry): string {
  return safeLine(`${name}: ${value}`);
}

/** Tells a status other than OK on standard error, with its google.rpc details. */
export function printStatus({ status: { code, message }, details }: StatusOutcome): void {
  const name = paint("stderr", "red", `Error: ${statusName(code)} (${code})`);
  process.stderr.write(message ? `${name}: ${safeText(message)}\n` : `${name}\n`);
  for (const { type, json } of details) {
    note(`${safeLine(type)} ${json}`);
  }
}
