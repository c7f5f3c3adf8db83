import { type ErrorReport, toReport } from "#main/core/errors.ts";
import { emptyTally, type RunResult, type Tally } from "#main/core/workspace/run-result.ts";
import type { RunSettings, RunUpdate } from "#main/engine/workspace/running.ts";
import { engine } from "../../bridge/engine.ts";
import { onTabClosed, openPage } from "../../shell/tabs.ts";
import { createStore, type Store } from "../../ui/store.svelte.ts";
import { confirmRun } from "../../state/confirm.ts";
import { refreshScope } from "../../state/scope.ts";
import { workspace } from "../../state/workspace.ts";
import { askTrust } from "../../state/trust.ts";

/** The run page's own data. */
export interface RunTarget {
  root: string;
  /** Empty for the whole workspace. */
  path: string;
  name: string;
}

export interface Run {
  environment?: string;
  total: number;
  tally: Tally;
  /** Of many rows, not all are listed. */
  results: RunResult[];
  /** The name of the request that is under way. */
  running?: string;
  /** What it has long been waiting for. */
  waiting?: string;
  ended: boolean;
  /** Why it could not begin, or was cut short. */
  error?: ErrorReport;
}

interface Runs {
  run?: Run;
  settings: RunSettings;
  showsOptions?: boolean;
}

export const runs: Store<Runs> = createStore<Runs>({ settings: {} });

let current: { tabId: string; target: RunTarget; controller: AbortController } | undefined;

export function cancelRun(): void {
  current?.controller.abort();
}

export function changeSettings(changes: RunSettings): void {
  runs.setState({ settings: { ...runs.getState().settings, ...changes } });
}

/** A data file, or leave to overwrite snapshots, is meant for one target and not for the next. */
function openRunPage(target: RunTarget): AbortController {
  cancelRun();
  const { root, path } = current?.target ?? {};
  if (root !== target.root || path !== target.path)
    changeSettings({ data: undefined, updateSnapshots: undefined });
  const tabId = openPage({ page: "runner", title: `Run ${target.name}`, data: target });
  return (current = { tabId, target, controller: new AbortController() }).controller;
}

/** Shows the run page with its options open, and runs nothing yet. */
export function setUpRun(path: string, name: string): void {
  const { root } = workspace.getState();
  if (root === undefined) return;
  openRunPage({ root, path, name });
  runs.setState({ run: undefined, showsOptions: true });
}

/** Runs a request, a folder or everything of the open workspace, as its files have them. */
export async function startRun(path: string, name: string): Promise<void> {
  const { root, environment } = workspace.getState();
  if (root === undefined) return;
  if (!(await confirmRun({ root, path, environment }, name))) return;
  const controller = openRunPage({ root, path, name });
  const { settings } = runs.getState();
  changeSettings({ updateSnapshots: undefined });
  let run: Run = { environment, total: 0, tally: emptyTally(), results: [], ended: false };
  const show = (changes: Partial<Run>): void => {
    run = { ...run, ...changes };
    if (current?.controller === controller) runs.setState({ run });
  };
  function onUpdate({ total, tally, results: added, running, waiting, asking }: RunUpdate): void {
    const results = added.length > 0 ? [...run.results, ...added] : run.results;
    show({ total, tally, results, running, waiting });
    if (!asking) return;
    void askTrust(asking.question).then((allowed) =>
      engine.workspace.answerRun({ id: asking.id, allowed }),
    );
  }
  show({});
  try {
    const options = { signal: controller.signal, onUpdate };
    await engine.workspace.run({ root, path, environment, ...settings }, options);
    show({ ended: true });
  } catch (error) {
    show({ ended: true, error: toReport(error) });
  }
  refreshScope();
}

onTabClosed((id) => {
  if (id !== current?.tabId) return;
  cancelRun();
  current = undefined;
  runs.setState({ run: undefined });
});
