import type { Span } from "../../core/codec/body/syntax/tree.ts";
import type { CheckResult, Outcome } from "../../core/client/result.ts";
import type { ErrorReport } from "../../core/errors.ts";
import type { MetadataEntry } from "../../core/settings.ts";
import type { CallKind } from "../../core/transport/call.ts";

/** All that is pushed to the page about a call. It pulls the messages that it shows. */
export interface CallState {
  id: string;
  method: string;
  kind: CallKind;
  /** True while more messages can be sent. */
  sending: boolean;
  /** Messages in the log. Sent ones are among them only where the client streams. */
  count: number;
  sentCount: number;
  bytes: number;
  /** Messages in each of the last whole seconds, the oldest first. */
  rates: number[];
  elapsedMs: number;
  headersMs?: number;
  firstMessageMs?: number;
  headers?: MetadataEntry[];
  trailers?: MetadataEntry[];
  /** Where what was sent differs from what was written. */
  warnings?: string[];
  /** Absent while the call runs. */
  outcome?: Outcome;
  /** Follows the outcome, for a call that has a status, and checks or captures. */
  review?: { checks: CheckResult[] };
}

/** How the bytes of a field are read. `base64` is for no reading at all. */
export type Reading = "base64" | "text" | "json" | "hex" | "uuid" | "picture" | { message: string };

/** By the field's full name. A field with none reads as JSON or text if it is that. */
export type Readings = Record<string, Reading>;

export interface Choices {
  readings: Readings;
  /** The expressions that are pinned in the message list, by method. */
  columns: Record<string, string[]>;
}

/** How messages are printed. */
export interface ViewOptions {
  emitDefaults: boolean;
  protoNames: boolean;
  readings?: Readings;
  /** An expression whose value stands for each reply. */
  show?: string;
}

/** These enclose a reading in a row's preview. JSON never holds them unescaped. */
export const ROW_READING = ["\u0002", "\u0003"] as const;

export interface Row {
  index: number;
  sent: boolean;
  /** Since the call began. */
  ms: number;
  preview: string;
  /** Readings of bytes, by the name of their field, that lie too far along `preview` to be seen. */
  lead?: [name: string, text: string][];
  /** True when `preview` says why the message cannot be read. */
  faulty: boolean;
  /** The value of each pinned column, or "" where the message has none. */
  cells?: string[];
}

export interface Picture {
  /** Of its value in the text. */
  offset: number;
  field: string;
  url: string;
}

/** ProtoJSON, with readings of its bytes as comments. */
export interface ShownText {
  text: string;
  /** Where it differs from ProtoJSON: a reading, or base64 that is shortened. */
  notes: (Span & { isReading: boolean })[];
  pictures: Picture[];
}

export interface MessageDetail extends ShownText {
  index: number;
  bytes: number;
  typeName: string | undefined;
  /** True when `text` is only the start of a large message. */
  partial: boolean;
  /** Where what is shown differs from what was received. */
  warnings: string[];
  fault?: ErrorReport;
  /** Why the whole message is shown, though `show` asks for a part. */
  partFault?: ErrorReport;
}

/** CEL for a value. What is absent cannot be done with it. */
export interface ValueUses {
  path?: string;
  check?: string;
  capture?: string;
  filter?: string;
  column?: string;
  /** True when it can be plotted. */
  isNumber?: boolean;
  /** Why there is none. */
  why?: string;
}

export interface ValueInfo extends ValueUses {
  /** That of its field, or its key. */
  name: string;
  path: string;
  /** `picture` names its format, if it is one. */
  bytes?: { field: string; hasReading: boolean; picture?: string };
}

export interface Completions {
  /** An item's text replaces what was typed from here on. */
  from: number;
  items: { label: string; text: string; detail?: string }[];
}

/** `count` values, thinned to the lowest and the highest of each stretch. */
export interface Points {
  count: number;
  indexes: number[];
  values: number[];
}

export interface PlotProgress extends Points {
  /** Messages that are still to be read. */
  left: number;
}

export interface FilterProgress {
  language: "text" | "cel";
  /** Why it may not match what was meant. */
  hint?: string;
  scanned: number;
  matches: number;
  /** Messages that the filter could not be applied to, and why for the first. */
  failures: number;
  firstFailure?: string;
}

export interface ChangedLine {
  change: "same" | "added" | "removed";
  text: string;
}

export type Changes =
  | { type: "first" }
  | { type: "too-large" }
  | { type: "lines"; previous: number; lines: ChangedLine[] };

/** One message of an open call, and how to print it. */
export interface MessageAddress {
  id: string;
  index: number;
  view: ViewOptions;
}
