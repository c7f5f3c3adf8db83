import { type ErrorReport, toReport } from "#main/core/errors.ts";
import { engine } from "../../bridge/engine.ts";
import { withRecovery } from "../../shell/recovery.ts";
import { findRequest, onTabClosed, requestOf } from "../../shell/tabs.ts";
import { dropFailure, failureOf } from "../../state/calls.ts";
import { mayConnect } from "../../state/confirm.ts";
import { createStore, type Store } from "../../ui/store.svelte.ts";
import { askPassphrase } from "../certificates/passphrase.ts";
import { refreshStatus, routeKey } from "../../state/connection.ts";

/** A tab's connection check, while it runs or when it could not run. Its report comes as the status. */
export type Check = { stop: AbortController } | { error: ErrorReport; key: string };

export const checks: Store<Record<string, Check | undefined>> = createStore({});

export function stopCheck(tabId: string): void {
  const check = checks.getState()[tabId];
  if (check && "stop" in check) check.stop.abort();
  checks.setState({ [tabId]: undefined });
}

/** True when the connection works. */
export async function checkConnection(tabId: string): Promise<boolean> {
  const tab = findRequest(tabId);
  if (!tab) return false;
  stopCheck(tabId);
  const stop = new AbortController();
  checks.setState({ [tabId]: { stop } });
  try {
    if (!(await mayConnect(requestOf(tab), "A health check is sent."))) {
      stopCheck(tabId);
      return false;
    }
    const { problem } = await withRecovery(() =>
      engine.connection.examine(requestOf(tab), { signal: stop.signal }),
    );
    checks.setState({ [tabId]: undefined });
    refreshStatus();
    if (!problem && failureOf(tabId)?.code === "connection") dropFailure(tabId);
    const [remedy] = problem?.remedies ?? [];
    if (remedy?.type !== "passphrase") return problem === undefined;
    return (await askPassphrase(remedy)) && (await checkConnection(tabId));
  } catch (error) {
    if (!stop.signal.aborted)
      checks.setState({ [tabId]: { error: toReport(error), key: routeKey(tab) } });
    return false;
  }
}

onTabClosed(stopCheck);
