import type { MetadataEntry } from "../settings.ts";
import { STATUS } from "./status.ts";

export type CallKind = "unary" | "server-stream" | "client-stream" | "bidi";

export interface Status {
  code: number;
  message: string;
}

/** A call with nothing left to resolve. */
export interface WireCall {
  /** `pkg.Service/Method`. */
  method: string;
  kind: CallKind;
  metadata: MetadataEntry[];
  /** Read as the server takes them. Their end finishes the sending side; a throw ends the call. */
  messages: Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
  /** In seconds. */
  deadline?: number;
  compression?: "none" | "gzip";
}

/** How a call ended. */
export interface Ending {
  status: Status;
  trailers: MetadataEntry[];
  /** Who made the status: the server, this side by a cancel or the deadline, or an HTTP 404. */
  source: "server" | "client" | "http";
}

export const CANCELLED: Ending = {
  status: { code: STATUS.CANCELLED, message: "Cancelled." },
  trailers: [],
  source: "client",
};

export type CallEvent =
  /** Connected, and on its way. */
  | { type: "started" }
  | { type: "headers"; metadata: MetadataEntry[] }
  | { type: "sent"; message: Uint8Array }
  /** All that arrived since the last event, so that a fast stream costs no promise per message. */
  | { type: "received"; messages: Uint8Array[] }
  | ({ type: "end" } & Ending);

/** A connection to one server, opened on first use and kept between calls. */
export interface Channel {
  /**
   * Starts the call, which runs at most once. The last event is `end`, which has CANCELLED after an abort and
   * DEADLINE_EXCEEDED after the deadline. A local or connection failure throws a WirecallError
   * instead, after whatever had arrived. A slow reader slows the server; leaving the loop cancels.
   * What the events mean is for `invoke` in ../client to say.
   */
  call(call: WireCall, signal: AbortSignal): AsyncIterable<CallEvent>;
  close(): void;
}

export function sendsStream(kind: CallKind): boolean {
  return kind === "client-stream" || kind === "bidi";
}

export function receivesStream(kind: CallKind): boolean {
  return kind === "server-stream" || kind === "bidi";
}
