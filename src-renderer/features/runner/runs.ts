import { type ErrorReport, toReport } from "#main/core/errors.ts";
import type { RunResult } from "#main/core/workspace/run-result.ts";
import type { RunUpdate } from "#main/engine/workspace/running.ts";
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
  results: RunResult[];
  /** The name of the request that is under way. */
  running?: string;
  ended: boolean;
  /** Why it could not begin, or was cut short. */
  error?: ErrorReport;
}

export const runs: Store<{ run?: Run; bail: boolean }> = createStore({ bail: false as boolean });

let current: { tabId: string; controller: AbortController } | undefined;

export function cancelRun(): void {
  current?.controller.abort();
}

/** Runs a request, a folder or everything of the open workspace, as its files have them. */
export async function startRun(path: string, name: string): Promise<void> {
  const { root, environment } = workspace.getState();
  if (root === undefined) return;
  if (!(await confirmRun({ root, path, environment }, name))) return;
  cancelRun();
  const data: RunTarget = { root, path, name };
  const controller = new AbortController();
  current = { controller, tabId: openPage({ page: "runner", title: `Run ${name}`, data }) };
  let run: Run = { environment, total: 0, results: [], ended: false };
  const show = (changes: Partial<Run>): void => {
    run = { ...run, ...changes };
    if (current?.controller === controller) runs.setState({ run });
  };
  function onUpdate({ total, results, running, asking }: RunUpdate): void {
    if (!asking) return show({ total, running, results: [...run.results, ...results] });
    void askTrust(asking.question).then((allowed) =>
      engine.workspace.answerRun({ id: asking.id, allowed }),
    );
  }
  show({});
  try {
    await engine.workspace.run(
      { root, path, environment, bail: runs.getState().bail },
      { signal: controller.signal, onUpdate },
    );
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
