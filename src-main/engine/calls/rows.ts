import { messageOf } from "../../core/errors.ts";
import { annotateRow, base64Of, createReader, lineOf, type Reader } from "./bytes/annotate.ts";
import { type Marked, printMarked } from "./bytes/marks.ts";
import type { LiveCall } from "./live-call.ts";
import type { LogEntry } from "./message-log.ts";
import { partReader } from "./part.ts";
import { nearby, sameWay, typeOf } from "./reading.ts";
import { scan } from "./scan.ts";
import { sharedStart } from "./shared-start.ts";
import type { Row, ViewOptions } from "./state.ts";

const PREVIEW_CHARS = 240;
/** A longer row does not fit the list, so what tells it from the others must come first. */
const FITTING_CHARS = 120;
const NEIGHBOUR_WITHIN = 20;
/** Of a row, at the usual width of the pane. */
const VISIBLE_CHARS = 50;
const MOST_LEADING = 2;
const LEADING_CHARS = 40;
const CELL_CHARS = 80;

type Preview = Pick<Row, "preview" | "lead">;

/** The first readings of a row, if the list is too narrow to show them where they stand. */
function leadOf({ values }: Marked, preview: string, reader: Reader): Row["lead"] {
  const lead = new Map<string, string>();
  for (const value of values) {
    if (lead.size === MOST_LEADING) break;
    const name = value.field.slice(value.field.lastIndexOf(".") + 1);
    const text = lead.has(name) ? undefined : lineOf(value, reader);
    if (text !== undefined)
      lead.set(name, text.length > LEADING_CHARS ? `${text.slice(0, LEADING_CHARS)}…` : text);
  }
  const isInView = [...lead.values()].every((text) =>
    preview.slice(0, VISIBLE_CHARS).includes(text),
  );
  return isInView ? undefined : [...lead];
}

async function previewOf(
  call: LiveCall,
  index: number,
  view: ViewOptions,
  reader: Reader,
): Promise<Preview> {
  const { sent, message } = call.log.get(index);
  const type = typeOf(call, sent);

  async function print(bytes: Uint8Array, emitDefaults: boolean): Promise<Preview> {
    const options = { indent: 0, emitDefaults, protoNames: view.protoNames } as const;
    const marked = await printMarked(type, call.target.types, options, bytes, PREVIEW_CHARS);
    await reader.load(marked.values);
    const preview = annotateRow(marked, reader, PREVIEW_CHARS);
    return { preview, lead: leadOf(marked, preview, reader) };
  }

  const whole = await print(message, view.emitDefaults);
  if (whole.preview.length <= FITTING_CHARS || !type) return whole;
  const neighbour =
    sameWay(call, index, nearby(call, index, -1, NEIGHBOUR_WITHIN)) ??
    sameWay(call, index, nearby(call, index, 1, NEIGHBOUR_WITHIN));
  const cut =
    neighbour === undefined ? 0 : sharedStart(type, message, call.log.get(neighbour).message);
  if (cut === 0) return view.emitDefaults ? print(message, false) : whole;
  const rest = await print(message.subarray(cut), false);
  if (rest.preview.length === PREVIEW_CHARS) return rest;
  const start = await print(message.subarray(0, cut), false);
  const preview = `${rest.preview.slice(0, -1)},${start.preview.slice(1)}`.slice(0, PREVIEW_CHARS);
  return rest.preview === "{}" ? start : { ...rest, preview };
}

/** Bytes and strings stand bare in a column. */
function cellOf(marked: Marked, reader: Reader): string {
  const [value] = marked.values;
  if (value && !/^[[{]/.test(marked.text))
    return (lineOf(value, reader) ?? base64Of(value.bytes.subarray(0, CELL_CHARS))).slice(
      0,
      CELL_CHARS,
    );
  const text = annotateRow(marked, reader, CELL_CHARS, [" (", ")"]);
  return /^".+/.test(text) && text !== '""' ? text.slice(1).replace(/"$/, "") : text;
}

export async function readRows(
  call: LiveCall,
  indexes: number[],
  { view, columns = [] }: { view: ViewOptions; columns?: string[] },
  signal: AbortSignal,
): Promise<Row[]> {
  const reader = createReader(call.target.types, view);
  const parts = await Promise.all(
    [view.show, ...columns].map((text) => partReader(call, text, signal)),
  );
  const rows: Row[] = [];

  /** Nothing for a message that lacks the value. */
  async function partOf(at: number, entry: LogEntry): Promise<Marked | undefined> {
    const marked = await parts[at]?.(entry, false).catch(() => undefined);
    await reader.load(marked?.values ?? []);
    return marked;
  }

  async function visit(position: number): Promise<void> {
    const index = indexes[position] as number;
    const entry = call.log.get(index);
    const row: Row = { index, sent: entry.sent, ms: entry.ms, preview: "", faulty: false };
    rows.push(row);
    try {
      const part = entry.sent ? undefined : await partOf(0, entry);
      if (part) row.preview = annotateRow(part, reader, PREVIEW_CHARS);
      else Object.assign(row, await previewOf(call, index, view, reader));
    } catch (error) {
      Object.assign(row, { preview: messageOf(error), faulty: true });
    }
    for (let at = 1; at <= columns.length; at++) {
      const marked = await partOf(at, entry);
      (row.cells ??= []).push(marked ? cellOf(marked, reader) : "");
    }
  }

  await scan(0, () => indexes.length, visit, { signal, onPause() {} });
  return rows;
}
