import type { Types } from "../../schema/schema.ts";
import type { MetadataEntry } from "../../settings.ts";
import { describeDetail, type StatusDetail, statusDetails } from "../print/status.ts";
import type { Framing } from "./content-type.ts";

export interface Trailers {
  entries: MetadataEntry[];
  /** The details of the error that they report. */
  details: StatusDetail[];
}

const MOST_DETAILS = 100;

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null;
const asText = (value: unknown): string =>
  typeof value === "string" ? value : JSON.stringify(value);

function headerLines(text: string): MetadataEntry[] {
  const lines = text.split(/\r?\n/).filter((line) => line.trim());
  return lines.map((line) => {
    const colon = line.includes(":") ? line.indexOf(":") : line.length;
    return { name: line.slice(0, colon).trim().toLowerCase(), value: line.slice(colon + 1).trim() };
  });
}

/** https://connectrpc.com/docs/protocol/#error-end-stream. Its error's parts become `error-...`. */
async function endOfStream(text: string, types: Types): Promise<Trailers> {
  const trailers: Trailers = { entries: [], details: [] };
  try {
    const { error, metadata } = JSON.parse(text) as Record<string, unknown>;
    const { details, ...parts } = isRecord(error) ? error : {};
    for (const [name, value] of Object.entries(parts)) {
      trailers.entries.push({ name: `error-${name}`, value: asText(value) });
    }
    for (const [name, values] of Object.entries(isRecord(metadata) ? metadata : {})) {
      for (const value of [values].flat()) trailers.entries.push({ name, value: asText(value) });
    }
    for (const { type, value } of [details].flat().filter(isRecord).slice(0, MOST_DETAILS)) {
      const bytes = Buffer.from(String(value), "base64");
      trailers.details.push(await describeDetail(String(type), bytes, types));
    }
    return trailers;
  } catch {
    return { entries: [{ name: "end-of-stream", value: text }], details: [] };
  }
}

export async function readTrailers(
  payload: Uint8Array,
  framing: Framing,
  types: Types,
): Promise<Trailers> {
  const text = new TextDecoder().decode(payload);
  if (framing === "connect") return endOfStream(text, types);
  const entries = headerLines(text);
  return { entries, details: await statusDetails(entries, types) };
}
