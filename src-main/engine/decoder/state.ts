// What the decoder's operations give a page. Offsets count in the bytes that the hex view shows.
import type { Reading } from "../../core/codec/wire/readings.ts";
import type { Protocol } from "../../core/settings.ts";

/** A message of a call, or a frame of a captured body. */
export type WireSource = { call: string; index: number } | { view: string; frame: number };

export interface Span {
  /** The tag or the header lies from `offset` to `start`, and the value from there to `next`. */
  offset: number;
  start: number;
  next: number;
}

export interface FieldRow extends Span {
  depth: number;
  /** 0 for bytes that are no field. */
  number: number;
  name?: string;
  kind: string;
  value: string;
  /** Absent from a field that holds no others. */
  expanded?: boolean;
  fault?: string;
}

export interface FieldRows {
  rows: FieldRow[];
  /** A long message's rows are counted a part at a time. Ask again until it is complete. */
  count: number;
  complete: boolean;
}

export interface FieldDetail extends FieldRow {
  readings: Reading[];
}

export interface CaptureSummary {
  id: string;
  name: string;
  size: number;
  /** For a HAR file. */
  calls?: { method: string; url: string; protocol: Protocol; outcome: string }[];
}

/** A pasted or opened body, or one side of a call in a HAR file. */
export interface BodyRef {
  capture: string;
  call?: number;
  side?: "request" | "response";
}

export interface BodyView {
  id: string;
  contentType: string;
  size: number;
  frameCount: number;
  messageCount: number;
  typeName?: string;
  isJson: boolean;
  edited: boolean;
  /** Why the bytes or their names may be wrong. */
  notes: string[];
  firstFault?: { frame: number; text: string };
}

export interface FrameRow extends Span {
  kind: "message" | "trailers" | "unreadable";
  compression?: string;
  edited: boolean;
  faulty: boolean;
}

export interface FrameDetail extends FrameRow {
  text: string;
  /** False for trailers, and for a message too long to show whole. */
  editable: boolean;
  /** The size of its payload once decompressed. The hex view then shows those bytes. */
  unpackedSize?: number;
  note?: string;
  fault?: string;
}
