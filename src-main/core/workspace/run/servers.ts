// What a run knows of its servers: which it has waited for, and which left it waiting in vain.
import { setTimeout as sleep } from "node:timers/promises";
import { askHealth } from "../../client/health.ts";
import type { Client } from "../../client/pool.ts";
import type { CallResult } from "../../client/result.ts";
import type { ProblemKind } from "../../diagnosis/report.ts";
import { detailOf, type ErrorReport, fromReport, toReport } from "../../errors.ts";
import type { RequestSettings } from "../../settings.ts";
import { connectionKey, routeKey, schemaKey } from "../../sharing.ts";
import { STATUS } from "../../transport/status.ts";

export interface Servers {
  /** Waits, once for each server, until it answers or the time is up. */
  awaitStart(
    client: Client,
    seconds: number,
    signal: AbortSignal,
    onWait: () => void,
  ): Promise<void>;
  /** Throws if an earlier request has waited in vain for the same thing. */
  refuseDead(settings: RequestSettings): void;
  /** For a request that failed, after so long, before any connection took its call. */
  noteFailure(settings: RequestSettings, path: string, error: unknown, ms: number): void;
  /** For a call that has a status. */
  noteEnd(settings: RequestSettings, path: string, result: CallResult): void;
}

const RETRY_MS = 200;
const PROBE_MS = 3000;
/** A quicker failure costs nothing to meet again, and the server may be back by then. */
const SLOW_MS = 900;
const SHORTEST_DEADLINE = 0.5;
/** Failures that are this side's own, or the certificate's. No wait mends them. */
const LASTING = /^(ca-file|client-file|key-mismatch|passphrase|unknown-issuer|wrong-name)$/;

const kindOf = (error: unknown): ProblemKind | undefined =>
  detailOf(error, "connection")?.problem?.kind;

/** The health service is asked, since a request of the user's must not be sent twice. */
async function isStarting(client: Client, signal: AbortSignal): Promise<boolean> {
  const { result, state } = await askHealth(client, { service: "", signal });
  const { outcome } = result;
  if (outcome.type === "failed") {
    const { code } = toReport(outcome.error);
    return signal.aborted || (code === "connection" && !LASTING.test(kindOf(outcome.error) ?? ""));
  }
  if (result.endedBy === "client") return true;
  return outcome.status.code === STATUS.UNAVAILABLE || state === "NOT_SERVING";
}

export function createServers(): Servers {
  const awaited = new Set<string>();
  /** `patience` is how many seconds the first request gave it. One that gives more may try. */
  const dead = new Map<string, { error: ErrorReport; patience: number }>();

  function remember(key: string, path: string, error: ErrorReport, patience = Infinity): void {
    const message = `Not sent, since ${path} waited in vain. ${error.message}`;
    dead.set(key, { error: { ...error, message }, patience });
  }

  return {
    async awaitStart(client, seconds, signal, onWait) {
      const key = routeKey(client.settings);
      if (awaited.has(key)) return;
      awaited.add(key);
      const end = performance.now() + seconds * 1000;
      for (let turn = 0; performance.now() < end; turn++) {
        const left = Math.ceil(Math.max(Math.min(end - performance.now(), PROBE_MS), 1));
        const probe = new AbortController();
        const timer = setTimeout(() => probe.abort(), left);
        const starting = await isStarting(client, AbortSignal.any([signal, probe.signal]));
        clearTimeout(timer);
        if (!starting) return;
        if (turn === 0) onWait();
        await sleep(RETRY_MS, undefined, { signal });
      }
    },
    refuseDead(settings) {
      if (dead.size === 0) return;
      const known = dead.get(connectionKey(settings)) ?? dead.get(schemaKey(settings));
      if (known && (settings.deadline || Infinity) <= known.patience) throw fromReport(known.error);
    },
    noteFailure(settings, path, error, ms) {
      const report = toReport(error);
      if (kindOf(error) !== "timed-out" && ms < SLOW_MS) return;
      if (report.code === "connection" && kindOf(error))
        remember(connectionKey(settings), path, report);
      // Reflection or a token's endpoint gave no answer.
      else if (["connection", "protocol", "auth"].includes(report.code))
        remember(schemaKey(settings), path, report);
    },
    noteEnd(settings, path, { started, passed, outcome }) {
      const { deadline = 0 } = settings;
      const isLate = outcome.type === "status" && outcome.status.code === STATUS.DEADLINE_EXCEEDED;
      if (started || passed || !isLate || deadline < SHORTEST_DEADLINE) return;
      const message = `No connection was made within its deadline of ${deadline} s.`;
      const fix = "Check the address, and that the server runs.";
      remember(connectionKey(settings), path, { code: "connection", message, fix }, deadline);
    },
  };
}
