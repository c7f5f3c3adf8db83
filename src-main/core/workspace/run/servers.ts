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
  refuseDead(client: Client, signal: AbortSignal): Promise<void>;
  /** For a request that failed, after so long, before any connection took its call. */
  noteFailure(settings: RequestSettings, path: string, error: unknown, ms: number): void;
  /** For a call that has a status. */
  noteEnd(settings: RequestSettings, path: string, result: CallResult): void;
}

type Health = Awaited<ReturnType<typeof askHealth>>;

const RETRY_MS = 200;
const PROBE_MS = 3000;
/** A quicker failure costs nothing to meet again, and the server may be back by then. */
const SLOW_MS = 900;
const SHORTEST_DEADLINE = 0.5;
const CHECK_SERVER = "Check the address, and that the server runs.";
/** Failures that are this side's own, or the certificate's. No wait mends them. */
const LASTING = /^(ca-file|client-file|key-mismatch|passphrase|unknown-issuer|wrong-name)$/;

const kindOf = (error: unknown): ProblemKind | undefined =>
  detailOf(error, "connection")?.problem?.kind;

/** The health service is asked, since a request of the user's must not be sent twice. */
async function probe(client: Client, ms: number, signal: AbortSignal): Promise<Health> {
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), ms);
  const either = AbortSignal.any([signal, limit.signal]);
  const answer = await askHealth(client, { service: "", signal: either });
  clearTimeout(timer);
  signal.throwIfAborted();
  return answer;
}

const isSilent = ({ result }: Health): boolean => result.endedBy === "client";

function isStarting({ result, state }: Health): boolean {
  const { outcome } = result;
  if (outcome.type === "failed") {
    const { code } = toReport(outcome.error);
    return (
      code === "cancelled" || (code === "connection" && !LASTING.test(kindOf(outcome.error) ?? ""))
    );
  }
  if (result.endedBy === "client") return true;
  return outcome.status.code === STATUS.UNAVAILABLE || state === "NOT_SERVING";
}

export function createServers(): Servers {
  const awaited = new Set<string>();
  /** `patience` is how many seconds the first request gave it. One that gives more may try. */
  const dead = new Map<string, { error: ErrorReport; patience: number }>();

  /** Those that took a call, and then let its deadline pass without a word. */
  const silent = new Map<string, { path: string; deadline: number }>();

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
        if (!isStarting(await probe(client, left, signal))) return;
        if (turn === 0) onWait();
        await sleep(RETRY_MS, undefined, { signal });
      }
    },
    async refuseDead(client, signal) {
      if (dead.size + silent.size === 0) return;
      const { settings } = client;
      const key = connectionKey(settings);
      const { path = "", deadline = 0 } = silent.get(key) ?? {};
      // One slow method is no dead server, so it is asked something else.
      if (silent.delete(key) && isSilent(await probe(client, PROBE_MS, signal))) {
        const message = `The server said nothing for ${deadline} s, and did not answer a health check either.`;
        remember(key, path, { code: "connection", message, fix: CHECK_SERVER }, deadline);
      }
      const known = dead.get(key) ?? dead.get(schemaKey(settings));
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
    noteEnd(settings, path, { started, passed, outcome, endedBy, headers }) {
      const { deadline = 0 } = settings;
      const isLate = outcome.type === "status" && outcome.status.code === STATUS.DEADLINE_EXCEEDED;
      const wasHeard = endedBy !== "client" || headers.length > 0;
      if (passed || !isLate || wasHeard || deadline < SHORTEST_DEADLINE) return;
      const key = connectionKey(settings);
      const message = `No connection was made within its deadline of ${deadline} s.`;
      if (started) silent.set(key, { path, deadline });
      else remember(key, path, { code: "connection", message, fix: CHECK_SERVER }, deadline);
    },
  };
}
