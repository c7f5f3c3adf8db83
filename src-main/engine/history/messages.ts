// The messages of an entry: how they are kept, and how they are read again.
import type { DescMessage } from "@bufbuild/protobuf";
import { maskingBytes } from "../../core/codec/print/bytes.ts";
import { createPrinter } from "../../core/codec/print/message.ts";
import type { Types } from "../../core/schema/schema.ts";
import { plural } from "../../core/text.ts";
import { type Annotated, annotate, base64Of, type Reader } from "../calls/bytes/annotate.ts";
import { type BytesValue, type Marked, markFor, partsOf } from "../calls/bytes/marks.ts";
import { collectOddities } from "../calls/oddities.ts";
import type { HistoryEntry, HistoryMessage } from "./entry.ts";

/** Printed beyond a cut and then dropped, so that no cut leaves the start of a secret unmasked. */
const MARGIN_CHARS = 16_384;

/** A message as masked JSON of at most `room` characters, with the places of its bytes values. */
export async function keepMessage(
  message: Uint8Array,
  { type, types }: { type: DescMessage | undefined; types: Types },
  mask: (text: string) => string,
  room: number,
): Promise<Omit<HistoryMessage, "index" | "sent">> {
  const values: BytesValue[] = [];
  const masking = maskingBytes(mask);
  const { onOddity, warnings } = collectOddities();
  const printed = await createPrinter(type, types, {
    ...{ emitDefaults: true, unknownFields: true, onOddity },
    bytes: (field, bytes) =>
      masking(field, bytes) ?? `"${base64Of(bytes)}"${markFor(values, { field, bytes })}`,
  }).print(message, room + MARGIN_CHARS);

  let text = "";
  const bytes = new Map<string, number[]>();
  for (const [part, value] of partsOf({ text: mask(printed), values })) {
    text += part;
    // The mask may have taken its base64 away.
    const json = value && `"${base64Of(value.bytes)}"`;
    if (!json || json === '""' || !part.endsWith(json) || text.length > room) continue;
    const offsets = bytes.get(value.field) ?? [];
    bytes.set(value.field, offsets);
    offsets.push(text.length - json.length);
  }
  return {
    text: text.slice(0, room),
    cut: text.length > room || printed.length > room + MARGIN_CHARS || undefined,
    bytes: bytes.size > 0 ? Object.fromEntries(bytes) : undefined,
    warnings: warnings().length > 0 ? warnings() : undefined,
  };
}

export function markedOf({ text, bytes = {} }: HistoryMessage): Marked {
  const places = Object.entries(bytes).flatMap(([field, offsets]) =>
    offsets.map((at) => ({ field, at })),
  );
  const marked: Marked = { text: "", values: [] };
  let done = 0;
  for (const { field, at } of places.sort((a, b) => a.at - b.at)) {
    const end = text.indexOf('"', at + 1);
    if (at < done || text[at] !== '"' || end === -1) continue;
    const value = { field, bytes: Buffer.from(text.slice(at + 1, end), "base64") };
    marked.text += text.slice(done, at) + markFor(marked.values, value);
    done = end + 1;
  }
  marked.text += text.slice(done);
  return marked;
}

export interface Transcript extends Annotated {
  /** Where each message's own text starts. */
  starts: number[];
}

/** The kept messages as one text, which says what is missing from it. */
export async function transcriptOf(
  { messages, count, kind }: HistoryEntry,
  reader: Reader,
): Promise<Transcript> {
  const whole: Transcript = { text: "", notes: [], values: new Map(), starts: [] };
  const comment = (text: string): void => void (whole.text += `// ${text}\n`);
  const gap = (missing: number): unknown =>
    missing > 0 && comment(`${plural(missing, "message")} not kept`);

  for (const [at, message] of messages.entries()) {
    const { index, sent, cut, warnings = [] } = message;
    gap(index - (messages[at - 1]?.index ?? -1) - 1);
    if (kind !== "unary")
      comment(`${(index + 1).toLocaleString("en-US")}, ${sent ? "sent" : "received"}`);
    if (cut) comment("Too large to keep whole");
    warnings.forEach(comment);
    const marked = markedOf(message);
    await reader.load(marked.values);
    const { text, notes, values } = annotate(marked, reader);
    const base = whole.text.length;
    whole.starts.push(base);
    for (const note of notes)
      whole.notes.push({ ...note, start: base + note.start, end: base + note.end });
    for (const [offset, value] of values) whole.values.set(base + offset, value);
    whole.text += `${text}\n`;
  }
  gap(count - (messages.at(-1)?.index ?? -1) - 1);
  return { ...whole, text: whole.text.slice(0, -1) };
}
