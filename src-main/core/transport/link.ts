// What every protocol provides to the one call path in ./run-call.ts.
import type { Trace } from "../connection/trace.ts";
import type { MetadataEntry } from "../settings.ts";
import type { CallKind, Status } from "./call.ts";

export interface LinkRequest {
  /** With the address's prefix. */
  path: string;
  kind: CallKind;
  /** Checked, and as they go on the wire. */
  metadata: MetadataEntry[];
  timeoutMs: number | undefined;
  gzip: boolean;
}

/** Takes a reply's parts. All that follows `end` or `fail` is ignored. */
export interface Sink {
  headers(metadata: MetadataEntry[]): void;
  /** False when the reader is behind: the exchange should wait for `resume`. */
  message(message: Uint8Array): boolean;
  end(status: Status, trailers: MetadataEntry[]): void;
  fail(error: unknown): void;
}

/** One call on a link. */
export interface Exchange {
  /** Resolves when the next message may follow. */
  write(message: Uint8Array): Promise<void>;
  finish(): void;
  resume(): void;
  /** Harmless once the call has ended. */
  cancel(): void;
}

/** An open connection. While no call runs on it, it does not keep the process alive. */
export interface Link {
  readonly trace: Trace;
  /** False once it can take no new call. */
  readonly usable: boolean;
  start(request: LinkRequest, sink: Sink): Exchange;
  /** Lets running calls finish. */
  close(): void;
}
