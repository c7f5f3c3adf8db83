import type { DescMessage } from "@bufbuild/protobuf";
import { createPrinter } from "../../core/codec/print/message.ts";
import { messageOf, toReport } from "../../core/errors.ts";
import type { LiveCall } from "./live-call.ts";
import type { LogEntry } from "./message-log.ts";
import type { ChangedLine, Changes, MessageDetail, Row, ViewOptions } from "./state.ts";

const PREVIEW_CHARS = 240;
/** Past this, the editor would hold up the page, and the message is paged instead. */
const EDITOR_CHARS = 200_000;
const DIFF_TIMEOUT_MS = 300;
const PREVIOUS_WITHIN = 100_000;

export type Print = (entry: LogEntry, maxChars?: number) => string | Promise<string>;

export function typeOf({ target }: LiveCall, sent: boolean): DescMessage | undefined {
  return sent ? target.descriptor?.input : target.descriptor?.output;
}

export function printerFor(call: LiveCall, view: ViewOptions, indent: 0 | 2): Print {
  const options = { ...view, indent, unknownFields: true };
  const sent = createPrinter(typeOf(call, true), call.target.types, options);
  const received = createPrinter(typeOf(call, false), call.target.types, options);
  return (entry, maxChars) => (entry.sent ? sent : received).print(entry.message, maxChars);
}

export function readRows(call: LiveCall, indexes: number[], view: ViewOptions): Promise<Row[]> {
  const print = printerFor(call, view, 0);
  return Promise.all(
    indexes.map(async (index) => {
      const entry = call.log.get(index);
      const row = { index, sent: entry.sent, ms: entry.ms };
      try {
        const preview = (await print(entry, PREVIEW_CHARS)).slice(0, PREVIEW_CHARS);
        return { ...row, preview, faulty: false };
      } catch (error) {
        return { ...row, preview: messageOf(error), faulty: true };
      }
    }),
  );
}

export async function readDetail(
  call: LiveCall,
  index: number,
  view: ViewOptions,
): Promise<MessageDetail> {
  const entry = call.log.get(index);
  const about = {
    index,
    bytes: entry.message.length,
    typeName: typeOf(call, entry.sent)?.typeName,
  };
  try {
    const text = await printerFor(call, view, 2)(entry, EDITOR_CHARS + 1);
    return { ...about, text: text.slice(0, EDITOR_CHARS), partial: text.length > EDITOR_CHARS };
  } catch (error) {
    return { ...about, text: "", partial: false, fault: toReport(error) };
  }
}

/** Where as many lines came as went, each new value goes beneath the one that it replaced. */
function pairUp(blocks: ChangedLine[][]): ChangedLine[] {
  const replaces = (came: ChangedLine[] = [], went: ChangedLine[] = []): boolean =>
    went[0]?.change === "removed" && came[0]?.change === "added" && came.length === went.length;
  return blocks.flatMap((block, at) => {
    if (replaces(block, blocks[at - 1])) return [];
    const next = blocks[at + 1] ?? [];
    return replaces(next, block)
      ? block.flatMap((line, row) => [line, ...next.slice(row, row + 1)])
      : block;
  });
}

/** What changed since the last message that went the same way. */
export async function readChanges(
  call: LiveCall,
  index: number,
  view: ViewOptions,
): Promise<Changes> {
  const { sent } = call.log.get(index);
  const floor = Math.max(0, index - PREVIOUS_WITHIN);
  let previous = index - 1;
  while (previous >= floor && call.log.get(previous).sent !== sent) previous--;
  if (previous < floor) return { type: "first" };

  const print = printerFor(call, view, 2);
  const before = await print(call.log.get(previous), EDITOR_CHARS + 1);
  const after = await print(call.log.get(index), EDITOR_CHARS + 1);
  if (Math.max(before.length, after.length) > EDITOR_CHARS) return { type: "too-large" };

  const { diffArrays } = await import("diff");
  const bare = (line: string): string => (line.endsWith(",") ? line.slice(0, -1) : line);
  const parts = diffArrays(before.split("\n"), after.split("\n"), {
    comparator: (a, b) => bare(a) === bare(b),
    timeout: DIFF_TIMEOUT_MS,
  });
  if (!parts) return { type: "too-large" };
  const blocks = parts.map(({ added, removed, value }) =>
    value.map((text): ChangedLine => ({
      change: added ? "added" : removed ? "removed" : "same",
      text,
    })),
  );
  return { type: "lines", previous, lines: pairUp(blocks) };
}
