// A call as history keeps it, format 1.
import type { Outcome } from "../../core/client/result.ts";
import type { MetadataEntry } from "../../core/settings.ts";
import type { CallKind } from "../../core/transport/call.ts";
import type { TabRequest } from "../request.ts";

export interface HistorySummary {
  id: string;
  /** When the call ended, in milliseconds since 1970. */
  time: number;
  method: string;
  kind: CallKind;
  address: string;
  /** That of the saved request, as it was then. */
  name?: string;
  /** Empty for a draft that went to some other server than the chosen environment's. */
  environment?: string;
  /** The status by name, or FAILED for a call that got none. */
  status: string;
  elapsedMs: number;
}

export interface HistoryMessage {
  /** Its place in the call, from 0. */
  index: number;
  sent: boolean;
  text: string;
  /** True when `text` is only the message's start. */
  cut?: boolean;
  /** Where the values of bytes fields start in `text`, by the field's full name. */
  bytes?: Record<string, number[]>;
  /** Where `text` differs from the message. */
  warnings?: string[];
}

export interface HistoryEntry extends HistorySummary {
  /** As it was written, with a variable in place of each credential. */
  request: TabRequest;
  /** The names of those variables. */
  standIns?: string[];
  /** The body that went out, where variables made it differ. */
  sentBody?: string;
  /** True when the body was too large to keep. */
  bodyDropped?: boolean;
  /** What went out, inherited entries included. */
  metadata: MetadataEntry[];
  outcome: Outcome;
  headers: MetadataEntry[];
  trailers: MetadataEntry[];
  /** How many there were. `messages` holds the first and the last of a long stream. */
  count: number;
  messages: HistoryMessage[];
}
