// What a finished call came to. Every front end presents this, and decides nothing more. Pure.
import type { StatusDetail } from "../codec/print/status.ts";
import { type ErrorReport, toReport } from "../errors.ts";
import type { MetadataEntry } from "../settings.ts";
import type { Ending, Status } from "../transport/call.ts";

/** The call kept to its protocol and its method, and ended with this. */
export interface StatusOutcome {
  type: "status";
  status: Status;
  details: StatusDetail[];
}

/** With an `ErrorReport` it is plain data, as the page and the history hold it. */
export type Outcome<Failure = ErrorReport> =
  | StatusOutcome
  /** A local or connection failure, or a malformed reply. Whatever status followed is void. */
  | { type: "failed"; error: Failure };

/** A part of a failed expression, and what it came to. */
export interface Actual {
  expression: string;
  value: string;
}

/** The values are JSON texts. One is absent where that side has nothing. */
export interface Difference {
  path: string;
  saved?: string;
  actual?: string;
}

export interface SnapshotReview {
  file: string;
  state: "same" | "differs" | "missing" | "written";
  differences: Difference[];
  /** Differences beyond those listed. */
  more: number;
  /** Names the reply to a front end that can accept it. */
  offer?: string;
}

export interface CheckResult {
  expression: string;
  /** The variable that it sets, for a capture. */
  capture?: string;
  passed: boolean;
  /** Why it has no result. */
  error?: string;
  actual: Actual[];
  /** For the comparison with a saved reply. */
  snapshot?: SnapshotReview;
}

export interface CallResult {
  outcome: Outcome<unknown>;
  /** The verdict: it has a status, and its checks held. With no checks, that status is OK. */
  passed: boolean;
  /** False when it failed before a connection took it. */
  started: boolean;
  /** Who made its status. None for a call that failed. */
  endedBy?: Ending["source"];
  headers: MetadataEntry[];
  trailers: MetadataEntry[];
  sent: number;
  /** The count of sound replies. */
  received: number;
  /** The last of those, or all where a check reads them all. */
  replies: Uint8Array[];
  elapsedMs: number;
  checks: CheckResult[];
  captured: Map<string, string>;
}

export function reportOutcome({ outcome }: CallResult): Outcome {
  return outcome.type === "status" ? outcome : { type: "failed", error: toReport(outcome.error) };
}

/** For a front end that tells of a failure by throwing it. */
export function statusOrThrow({ outcome }: CallResult): StatusOutcome {
  if (outcome.type === "failed") throw outcome.error;
  return outcome;
}
