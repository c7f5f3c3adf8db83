// What `wirecall call` prints for each --out.
import type { CallTarget } from "../../core/client/prepare.ts";
import type { StatusOutcome } from "../../core/client/result.ts";
import type { BytesFormat } from "../../core/codec/print/bytes.ts";
import { createPrinter } from "../../core/codec/print/message.ts";
import { type Oddity, warnOfOddities } from "../../core/codec/print/oddities.ts";
import { toReport } from "../../core/errors.ts";
import type { MetadataEntry } from "../../core/settings.ts";
import { statusName } from "../../core/transport/status.ts";
import { paintJson, usesColour } from "../colour.ts";
import { print, warn, write } from "../output.ts";
import type { View } from "./show.ts";

export const OUT_FORMATS = ["json", "ndjson", "text", "events"] as const;

export interface OutputFlags {
  out: (typeof OUT_FORMATS)[number];
  emitDefaults?: boolean;
  emitUnknown?: boolean;
  protoNames?: boolean;
  bytes?: BytesFormat;
}

/** Parts text-format messages, which have no brackets of their own. */
export const RECORD_SEPARATOR = "\x1e";

/** With --emit-unknown the user has asked for what the schema does not account for. */
function oddityWarner(emitUnknown: boolean): (oddity: Oddity) => void {
  return warnOfOddities((text, kind) => {
    if (emitUnknown && (kind === "unknown-field" || kind === "wire-type")) return;
    warn(kind === "unknown-field" ? `${text} --emit-unknown prints it.` : text);
  });
}

function frameFor({ out }: OutputFlags): View["frame"] {
  if (out === "events") return (text) => `{"event":"message","message":${text}}\n`;
  if (out === "text") {
    const separator = process.stdout.isTTY ? "\n" : RECORD_SEPARATOR;
    return (text, index) => `${index > 0 ? separator : ""}${text}\n`;
  }
  return usesColour("stdout") ? (text) => `${paintJson(text)}\n` : (text) => `${text}\n`;
}

/** Each name with all of its values. */
function groupMetadata(metadata: MetadataEntry[]): Record<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const { name, value } of metadata) groups.set(name, [...(groups.get(name) ?? []), value]);
  return Object.fromEntries(groups);
}

function printMetadataEvent(event: string, metadata: MetadataEntry[]): Promise<void> {
  return print(JSON.stringify({ event, metadata: groupMetadata(metadata) }));
}

/** The printer escapes every control character itself, so its text is written as it is. */
export function createView(
  { descriptor, types }: Pick<CallTarget, "descriptor" | "types">,
  flags: OutputFlags,
): View {
  const { out, emitDefaults, emitUnknown = false, protoNames } = flags;
  const printer = createPrinter(descriptor?.output, types, {
    format: out === "text" ? "text" : "json",
    indent: out === "ndjson" || out === "events" ? 0 : 2,
    emitDefaults,
    protoNames,
    unknownFields: emitUnknown,
    bytes: flags.bytes,
    onOddity: oddityWarner(emitUnknown),
  });
  const view: View = { printer, frame: frameFor(flags), write };
  if (out === "events") view.headers = (metadata) => printMetadataEvent("headers", metadata);
  return view;
}

export async function printEndEvents(
  trailers: MetadataEntry[],
  { status, details: found }: StatusOutcome,
): Promise<void> {
  await printMetadataEvent("trailers", trailers);
  // Joined as text, since parsing a detail could round its numbers.
  const details = found.map(
    ({ type, json }) => `{"type":${JSON.stringify(type)},"value":${json.replace(/\n */g, "")}}`,
  );
  const { code, message } = status;
  const head = JSON.stringify({ event: "status", code, name: statusName(code), message });
  await print(`${head.slice(0, -1)},"details":[${details.join(",")}]}`);
}

export function printErrorEvent(error: unknown): Promise<void> {
  const { code, message } = toReport(error);
  return print(JSON.stringify({ event: "error", code, message }));
}
