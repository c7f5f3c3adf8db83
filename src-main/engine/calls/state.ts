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
  /** Absent while the call runs. */
  outcome?: Outcome;
  /** Follows the outcome, for a call that has a status, and checks or captures. */
  review?: { checks: CheckResult[] };
}

/** How messages are printed. */
export interface ViewOptions {
  emitDefaults: boolean;
  protoNames: boolean;
}

export interface Row {
  index: number;
  sent: boolean;
  /** Since the call began. */
  ms: number;
  preview: string;
  /** True when `preview` says why the message cannot be read. */
  faulty: boolean;
}

export interface MessageDetail {
  index: number;
  bytes: number;
  typeName: string | undefined;
  text: string;
  /** True when `text` is only the start of a large message. */
  partial: boolean;
  fault?: ErrorReport;
}

export interface FilterProgress {
  language: "text" | "cel";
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
