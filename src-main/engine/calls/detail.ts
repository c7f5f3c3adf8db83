import { type ErrorReport, toReport } from "../../core/errors.ts";
import { type Annotated, annotate, createReader, forPage, type Reader } from "./bytes/annotate.ts";
import { printMarked } from "./bytes/marks.ts";
import type { LiveCall } from "./live-call.ts";
import { collectOddities } from "./oddities.ts";
import { partReader } from "./part.ts";
import { typeOf } from "./reading.ts";
import type { MessageDetail, ValueUses, ViewOptions } from "./state.ts";
import type { Path } from "./value-at.ts";

/** Past this, the editor would hold up the page, and the message is paged instead. */
export const EDITOR_CHARS = 200_000;

/** A message as the pane shows it. */
export interface ShownMessage {
  annotated: Annotated;
  reader: Reader;
  /** True when it is over the most characters that were asked for. */
  partial: boolean;
  /** Where the text differs from what was received. */
  warnings: string[];
  /** The expression whose value it is, if it is not the whole message. */
  part?: string;
  /** Why it is the whole message, though a part was asked for. */
  partFault?: ErrorReport;
}

export async function showMessage(
  call: LiveCall,
  index: number,
  view: ViewOptions,
  { maxChars, signal }: { maxChars?: number; signal: AbortSignal },
): Promise<ShownMessage> {
  const entry = call.log.get(index);
  const { types } = call.target;
  const { emitDefaults, protoNames, show } = view;
  const { onOddity, warnings } = collectOddities();
  const options = { emitDefaults, protoNames, onOddity };
  const whole = await printMarked(
    typeOf(call, entry.sent),
    types,
    options,
    entry.message,
    maxChars,
  );

  let partFault: ErrorReport | undefined;
  const readPart = entry.sent ? undefined : await partReader(call, show, signal);
  const part = await readPart?.(entry, true).catch(
    (error: unknown) => void (partFault = toReport(error)),
  );
  const reader = createReader(types, view);
  await reader.load((part ?? whole).values);
  const annotated = annotate(part ?? whole, reader, maxChars);
  const partial =
    Math.max((part ?? whole).text.length, annotated.text.length) > (maxChars ?? Infinity);
  return { annotated, reader, partial, warnings: warnings(), part: part && show, partFault };
}

export async function readDetail(
  call: LiveCall,
  index: number,
  view: ViewOptions,
  signal: AbortSignal,
): Promise<MessageDetail> {
  const { sent, message } = call.log.get(index);
  const about = { index, bytes: message.length, typeName: typeOf(call, sent)?.typeName };
  try {
    const { annotated, partial, warnings, partFault } = await showMessage(call, index, view, {
      maxChars: EDITOR_CHARS,
      signal,
    });
    const shown = forPage(annotated, view, EDITOR_CHARS);
    return {
      ...about,
      ...shown,
      ...(partial && { notes: [], pictures: [] }),
      partial,
      warnings,
      partFault,
    };
  } catch (error) {
    const nothing = { text: "", notes: [], pictures: [], warnings: [], partial: false };
    return { ...about, ...nothing, fault: toReport(error) };
  }
}

/** The last reply of a call that has ended is `response`. */
function nameInChecks(call: LiveCall, index: number): string | undefined {
  const { log } = call;
  if (log.get(index).sent) return undefined;
  const { sentCount, outcome, kind } = call.state();
  let position = index;
  for (let at = 0, left = sentCount; at < index && left > 0; at++) {
    if (log.get(at).sent) [position, left] = [position - 1, left - 1];
  }
  const isLast = position === log.count - sentCount - 1 && (outcome || kind === "unary");
  return isLast ? "response" : `responses[${position}]`;
}

export async function usesAt(
  call: LiveCall,
  index: number,
  { part, path }: { part: string | undefined; path: Path },
  signal: AbortSignal,
): Promise<ValueUses> {
  const entry = call.log.get(index);
  const type = typeOf(call, entry.sent);
  if (!type) return { why: "An expression needs a schema." };
  const [{ messageValue }, { usesOf }] = await Promise.all([
    import("./cel/expression.ts"),
    import("./cel/uses.ts"),
  ]);
  try {
    const subject = {
      type,
      part,
      message: messageValue(call, entry),
      nameInChecks: nameInChecks(call, index),
    };
    return await usesOf(subject, path, signal);
  } catch (error) {
    return { why: toReport(error).message };
  }
}
