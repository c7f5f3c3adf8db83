import type { Pool } from "../../client/pool.ts";
import type { PreparedCall } from "../../client/prepare.ts";
import type { CallResult } from "../../client/result.ts";
import type { BytesFormat } from "../../codec/print/bytes.ts";
import type { RequestSpec } from "../../settings.ts";
import type { DataFile } from "../data/data-file.ts";
import type { NewSnapshot } from "../replies/snapshot.ts";
import type { Resolved } from "../resolve.ts";
import type { AskTrust } from "../trust.ts";
import type { Ledger } from "./ledger.ts";
import type { SeenSecrets } from "./secrets.ts";

/** A call that a run has made. */
export interface RunCall {
  path: string;
  /** The number of its data row. */
  row?: number;
  /** As it is saved. */
  request: RequestSpec;
  resolved: Resolved;
  prepared: PreparedCall;
  result: CallResult;
  /** Those that this call used or captured. */
  secrets: string[];
}

/** What one request came to, for whoever keeps captures and needs beyond the run. */
export interface RunEffects {
  path: string;
  passed: boolean;
  /** The names that it should have captured, and the values that it did. */
  wanted: string[];
  captured?: Map<string, string>;
  /** The needs that must run again, since the server no longer took their credentials. */
  expired: string[];
}

export interface RunOptions {
  root: string;
  environment?: string;
  given?: ReadonlyMap<string, string>;
  /** Skips everything after the first request that does not pass. */
  bail?: boolean;
  /** Fails a request that has a warning. */
  strict?: boolean;
  /** Runs all the entries once for each row, in place of their own `data`. */
  data?: DataFile;
  seed?: string;
  updateSnapshots?: boolean;
  /** The most seconds for each call, token and schema. */
  maxTime?: number;
  /** The most seconds to wait for each server to start. */
  wait?: number;
  /** Keeps the request and reply of what does not pass, with bytes in this form. */
  exchanges?: BytesFormat;
  pool: Pool;
  signal: AbortSignal;
  askTrust?: AskTrust;
  /** Where it goes on from. Without it a run starts with nothing, in the window as in CI. */
  earlier?: { captured: Map<string, string>; ledger: Ledger };
  secrets?: SeenSecrets;
  /** Gives what the pool has warned of since it was last asked. */
  takeWarnings?: () => string[];
  offerSnapshot?: (snapshot: NewSnapshot) => string;
  /** `more` is how many results the run has come to expect, beyond one for each entry. */
  onStart?: (name: string, more: number) => void;
  /** Says what the run is waiting for, and what would end that. */
  onWaiting?: (text: string) => void;
  onCall?: (call: RunCall) => Promise<void>;
  onEffects?: (effects: RunEffects) => void;
}
