// A captured body as the page shows it: cut into frames by one content type, with its edits.
import { randomUUID } from "node:crypto";
import { type BodyShape, noSuchType, shapeOf } from "../../core/codec/captured/content-type.ts";
import { describeFault, messageDecoder, noteOf } from "../../core/codec/captured/decode.ts";
import { encodeCaptured } from "../../core/codec/captured/encode.ts";
import { type Body, type Frame, payloadOf, readFrames } from "../../core/codec/captured/frames.ts";
import type { Naming } from "../../core/codec/captured/naming.ts";
import { readTrailers } from "../../core/codec/captured/trailers.ts";
import { ByteSink } from "../../core/codec/wire/byte-sink.ts";
import { firstFault } from "../../core/codec/wire/cursor.ts";
import { FieldTree } from "../../core/codec/wire/field-tree.ts";
import { WirecallError } from "../../core/errors.ts";
import type { CapturedBody } from "./captures.ts";
import type { BodyView, FrameDetail, FrameRow } from "./state.ts";
import type { Wire } from "./wire.ts";

/** Past this, an editor would hold up the page. */
const EDITOR_CHARS = 1_000_000;

export interface View {
  id: string;
  captured: CapturedBody;
  contentType: string;
  shape: BodyShape;
  naming: Naming;
  original: Body;
  /** With the edits in place. */
  body: Body;
  edits: Map<number, Uint8Array>;
  last?: { frame: number; wire: Wire };
}

export function shapeFor(contentType: string): BodyShape {
  // A Connect call in a HAR file may be plain JSON.
  const shape =
    contentType === "application/json"
      ? ({ framing: "plain", codec: "json" } as const)
      : shapeOf(contentType);
  if (shape === undefined) throw noSuchType("decoder", contentType);
  return shape;
}

function withEdits(original: Body, edits: View["edits"]): Body {
  if (edits.size === 0) return original;
  const sink = new ByteSink();
  original.frames.forEach(({ offset, end }, index) =>
    sink.copy(edits.get(index) ?? original.bytes.subarray(offset, end)),
  );
  return readFrames(sink.view(), original.framing);
}

export function createView(captured: CapturedBody, contentType: string, naming: Naming): View {
  const shape = shapeFor(contentType);
  const edits = captured.edits.get(contentType) ?? new Map<number, Uint8Array>();
  captured.edits.set(contentType, edits);
  const original = readFrames(captured.bytes, shape.framing);
  return {
    id: randomUUID(),
    captured,
    contentType,
    shape,
    naming,
    original,
    edits,
    body: withEdits(original, edits),
  };
}

/** The body as it would be sent, in the form that it came in. */
export function bytesOf({ original, captured, edits }: View): Buffer {
  const { buffer, byteOffset, length } =
    edits.size === 0 ? captured.bytes : withEdits(original, edits).bytes;
  const bytes = Buffer.from(buffer, byteOffset, length);
  return edits.size > 0 && original.bytes !== captured.bytes
    ? Buffer.from(bytes.toString("base64"))
    : bytes;
}

function frameOf({ frames }: Body, index: number): Frame {
  const frame = frames[index];
  if (frame === undefined) throw new WirecallError("cancelled", "The frame is gone.");
  return frame;
}

function isFaulty({ body, shape }: View, frame: Frame): boolean {
  if (frame.fault || frame.kind !== "message" || shape.codec === "json")
    return Boolean(frame.fault);
  return firstFault(payloadOf(body, frame)) !== undefined;
}

export function frameRow(view: View, index: number): FrameRow {
  const frame = frameOf(view.body, index);
  const { kind, offset, start, end: next, compression } = frame;
  return {
    kind,
    offset,
    start,
    next,
    compression,
    edited: view.edits.has(index),
    faulty: isFaulty(view, frame),
  };
}

export async function frameDetail(view: View, index: number): Promise<FrameDetail> {
  const { body, shape, naming } = view;
  const frame = frameOf(body, index);
  const row = { ...frameRow(view, index), unpackedSize: frame.unpacked?.length };
  if (frame.kind === "message") {
    const { text, note, fault } = await messageDecoder(shape, naming)(body, frame, EDITOR_CHARS);
    return {
      ...row,
      text,
      editable: text.length <= EDITOR_CHARS,
      note,
      fault: fault && describeFault(fault),
    };
  }
  const payload =
    frame.kind === "trailers" ? payloadOf(body, frame).subarray(0, EDITOR_CHARS) : undefined;
  const { entries = [], details = [] } = payload
    ? await readTrailers(payload, body.framing, naming.types)
    : {};
  const lines = [
    ...entries.map(({ name, value }) => `${name}: ${value}`),
    ...details.map(({ type, json }) => `\n${type} ${json}`),
  ];
  return {
    ...row,
    text: lines.join("\n"),
    editable: false,
    fault: frame.fault && describeFault(frame.fault),
  };
}

export async function summarize(view: View): Promise<BodyView> {
  const { id, contentType, body, naming, captured } = view;
  const faulty = body.frames.findIndex((frame) => isFaulty(view, frame));
  return {
    id,
    contentType,
    size: body.bytes.length,
    frameCount: body.frames.length,
    messageCount: body.frames.reduce((count, { kind }) => count + Number(kind === "message"), 0),
    typeName: naming.type?.typeName,
    isJson: view.shape.codec === "json",
    edited: view.edits.size > 0,
    notes: [captured.damage, noteOf(naming)].filter((note) => note !== undefined),
    firstFault:
      faulty < 0
        ? undefined
        : { frame: faulty, text: (await frameDetail(view, faulty)).fault ?? "" },
  };
}

/** Each edit is made over the frame as it was captured, so a slip of the hand loses nothing. */
export async function editFrame(
  { original, shape, naming, edits }: View,
  index: number,
  text: string,
): Promise<void> {
  const { offset, end } = frameOf(original, index);
  const before = original.bytes.subarray(offset, end);
  const after = await encodeCaptured(text, shape, naming, { original: before, single: true });
  if (Buffer.compare(before, after) === 0) edits.delete(index);
  else edits.set(index, after);
}

export function frameHolding({ body: { frames } }: View, offset: number): number {
  let low = 0;
  for (let high = frames.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if ((frames[middle]?.offset ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function wireOf(view: View, index: number): Wire {
  if (view.last?.frame === index) return view.last.wire;
  const { body, naming, shape } = view;
  const frame = frameOf(body, index);
  const hasFields = frame.kind === "message" && shape.codec === "proto";
  const tree = new FieldTree(
    hasFields ? payloadOf(body, frame) : new Uint8Array(),
    naming.type,
    naming.types.registry,
  );
  const wire = {
    tree,
    types: naming.types,
    shown: frame.unpacked ?? body.bytes,
    base: frame.unpacked ? 0 : frame.start,
  };
  view.last = { frame: index, wire };
  return wire;
}
