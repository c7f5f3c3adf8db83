import { fromReport, toReport, type ErrorReport } from "#main/core/errors.ts";
import type { CallState } from "#main/engine/calls/state.ts";
import type { TabRequest } from "#main/engine/request.ts";
import { engine } from "../bridge/engine.ts";
import { withRecovery } from "../shell/recovery.ts";
import { editsDefaults, findRequest, onTabClosed, requestOf, updateTab } from "../shell/tabs.ts";
import { createStore, type Store } from "../ui/store.svelte.ts";
import { confirmCall } from "./confirm.ts";

/** A tab's latest call. */
export interface TabCall {
  /** As it was sent. */
  request: TabRequest;
  running: boolean;
  /** Absent until the call has begun. */
  state?: CallState;
  /** A local or connection failure, before the call or during it. */
  error?: ErrorReport;
}

export const calls: Store<Record<string, TabCall | undefined>> = createStore({});

/** Aborting one cancels its call and frees its log. */
const controllers = new Map<string, AbortController>();

/** These can be cured by asking the user, and come before anything is sent. */
const CURABLE = ["passphrase", "trust"];

export function callOf(tabId: string): TabCall | undefined {
  return calls.state[tabId];
}

export function canSend(tabId: string): boolean {
  const call = callOf(tabId);
  return !call?.running || call.state?.sending === true;
}

function showPaneFor(tabId: string, error: ErrorReport): void {
  const explained = error.code === "connection" && !calls.getState()[tabId]?.state?.count;
  updateTab(tabId, { responsePane: explained ? "connection" : "messages" });
}

async function start(tabId: string, request: TabRequest): Promise<void> {
  // Whoever sends wants to see the reply. A failure brings the Connection tab back.
  if (findRequest(tabId)?.responsePane === "connection")
    updateTab(tabId, { responsePane: "messages" });
  controllers.get(tabId)?.abort();
  const controller = new AbortController();
  controllers.set(tabId, controller);

  function show(call: Omit<TabCall, "request">): void {
    if (controllers.get(tabId) !== controller) return;
    const isNewError = call.error && !calls.getState()[tabId]?.error;
    calls.setState({ [tabId]: { request, ...call } });
    if (call.error && isNewError) showPaneFor(tabId, call.error);
  }

  const attempt = (): Promise<void> =>
    new Promise((resolve, reject) => {
      const leave = new AbortController();
      function onUpdate(state: CallState): void {
        const error = state.outcome?.type === "failed" ? state.outcome.error : undefined;
        if (error && CURABLE.includes(error.code)) leave.abort(reject(fromReport(error)));
        else show({ state, error, running: !state.outcome });
      }
      const signal = AbortSignal.any([controller.signal, leave.signal]);
      show({ running: true });
      engine.calls.start(request, { signal, onUpdate }).then(resolve, reject);
    });

  try {
    await withRecovery(attempt);
  } catch (error) {
    // Its log is gone with it, so its state is too.
    show({ error: toReport(error), running: false });
  }
}

/** The tabs that wait for the user's yes. A second Send must not make a second call. */
const confirming = new Set<string>();

async function isConfirmed(tabId: string, request: TabRequest): Promise<boolean> {
  if (confirming.has(tabId)) return false;
  confirming.add(tabId);
  try {
    return await confirmCall(request);
  } catch (error) {
    controllers.get(tabId)?.abort();
    controllers.delete(tabId);
    calls.setState({ [tabId]: { request, running: false, error: toReport(error) } });
    return false;
  } finally {
    confirming.delete(tabId);
  }
}

/** Starts the tab's call, or sends on it while it is open. `body` stands in for the tab's own. */
export async function send(tabId: string, body?: string): Promise<void> {
  const tab = findRequest(tabId);
  if (!tab || editsDefaults(tab) || !canSend(tabId)) return;
  const request = requestOf({ ...tab, spec: { ...tab.spec, body: body ?? tab.spec.body } });
  const call = calls.getState()[tabId];
  if (call?.running && call.state) {
    // The tab may be in another environment by now, whose values are not for this call's server.
    const next = { ...call.request, spec: { ...call.request.spec, body: request.spec.body } };
    await engine.calls.send({ id: call.state.id, request: next });
  } else if (!request.origin || (await isConfirmed(tabId, request))) void start(tabId, request);
}

/** Takes away a call that failed before the server answered, once its cause is gone. */
export function dropFailure(tabId: string): void {
  if (!failureOf(tabId)) return;
  controllers.get(tabId)?.abort();
  controllers.delete(tabId);
  calls.setState({ [tabId]: undefined });
}

export function failureOf(tabId: string): ErrorReport | undefined {
  const { error, running, state } = calls.getState()[tabId] ?? {};
  return running || state?.headers || error?.code === "cancelled" ? undefined : error;
}

export async function finish(tabId: string): Promise<void> {
  const id = calls.getState()[tabId]?.state?.id;
  if (id) await engine.calls.finish({ id });
}

export async function cancel(tabId: string): Promise<void> {
  const id = calls.getState()[tabId]?.state?.id;
  if (id) await engine.calls.cancel({ id });
  else controllers.get(tabId)?.abort();
}

onTabClosed((tabId) => {
  const controller = controllers.get(tabId);
  controllers.delete(tabId);
  controller?.abort();
  calls.setState({ [tabId]: undefined });
});
