// What the user has chosen to see of each tab's call. It outlives a switch of tabs.
import { toReport, type ErrorReport } from "#main/core/errors.ts";
import type { FilterProgress, ViewOptions } from "#main/engine/calls/state.ts";
import { engine } from "../../bridge/engine.ts";
import { createStore, type Store } from "../../ui/store.svelte.ts";
import { preferences } from "../../state/preferences.ts";
import { calls } from "../../state/calls.ts";

export interface CallView {
  follow: boolean;
  /** The message in the detail pane. With none chosen, it shows the last row. */
  selected?: number;
  /** The first row in view while it does not follow. */
  topRow?: number;
  /** The number of messages at which the list is frozen. */
  pausedAt?: number;
  query: string;
  /** Present while a filter applies. `round` tells one run of it from the next. */
  filter?: FilterProgress & { round: number };
  filterError?: ErrorReport;
  detail: "json" | "changes" | "wire";
}

const FRESH: CallView = { follow: true, query: "", detail: "json" };

const views: Store<Record<string, CallView | undefined>> = createStore({});
const filters = new Map<string, AbortController>();
let rounds = 0;

export function viewOf(tabId: string): CallView {
  return views.state[tabId] ?? FRESH;
}

export function changeView(tabId: string, changes: Partial<CallView>): void {
  views.setState((all) => ({ [tabId]: { ...(all[tabId] ?? FRESH), ...changes } }));
}

/** How messages are printed. The object stays the same until a switch changes. */
export const printing: Store<ViewOptions> = createStore<ViewOptions>({
  emitDefaults: true,
  protoNames: false,
});

export function applyFilter(tabId: string): void {
  filters.get(tabId)?.abort();
  filters.delete(tabId);
  const id = calls.getState()[tabId]?.state?.id;
  const query = views.getState()[tabId]?.query.trim();
  if (!id || !query) return changeView(tabId, { filter: undefined, filterError: undefined });

  const controller = new AbortController();
  const { signal } = controller;
  const round = ++rounds;
  filters.set(tabId, controller);
  const onUpdate = (progress: FilterProgress): void =>
    changeView(tabId, { filter: { ...progress, round }, filterError: undefined });
  engine.calls
    .filter({ id, query, view: printing.getState() }, { signal, onUpdate })
    .catch((error: unknown) => {
      if (!signal.aborted) changeView(tabId, { filter: undefined, filterError: toReport(error) });
    });
}

// A new call keeps the filter's text and the detail tab, and starts afresh otherwise.
calls.subscribe((now, before) => {
  for (const [tabId, call] of Object.entries(now)) {
    if (call?.state?.id === before[tabId]?.state?.id) continue;
    const { query, detail } = views.getState()[tabId] ?? FRESH;
    views.setState({ [tabId]: { ...FRESH, query, detail } });
    applyFilter(tabId);
  }
});

preferences.subscribe(({ emitDefaults = true, protoNames = false }) => {
  const before = printing.getState();
  if (emitDefaults === before.emitDefaults && protoNames === before.protoNames) return;
  printing.setState({ emitDefaults, protoNames });
  for (const tabId of [...filters.keys()]) applyFilter(tabId);
});
