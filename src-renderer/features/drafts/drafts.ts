// Keeps the open tabs on disk as they are typed, and brings them back at the next start.
import { fromReport, messageOf } from "#main/core/errors.ts";
import { engine, lostToRestart } from "../../bridge/engine.ts";
import { activate, type Tab, tabs } from "../../shell/tabs.ts";
import { showError, showToast } from "../../ui/toasts.ts";

/** The least time between two writes. The first change after a rest is written at once. */
const REST_MS = 150;
const RETRY_MS = 3000;

/** What the disk holds. Tabs are replaced and never changed, so identity tells what is new. */
let stored = new Map<string, Tab | undefined>();
let storedLayout = "";
let busy = false;
let failing = false;

const isBlank = (tab: Tab): boolean =>
  tab.kind === "request" && tab.saved === undefined && Object.keys(tab.spec).length === 0;

/** Resolves to false when there was nothing to write. */
async function write(): Promise<boolean> {
  const { list, activeId } = tabs.getState();
  const kept = new Map(list.filter((tab) => !isBlank(tab)).map((tab) => [tab.id, tab]));
  const changed = [...kept.values()].filter((tab) => stored.get(tab.id) !== tab);
  const closed = [...stored.keys()].filter((id) => !kept.has(id));
  const layout = { order: [...kept.keys()], activeId };
  const moved = kept.size > 0 && JSON.stringify(layout) !== storedLayout;
  if (changed.length + closed.length === 0 && !moved) return false;
  await engine.drafts.save({
    changed: changed.map((tab) => ({ ...tab })),
    closed,
    layout: moved ? layout : undefined,
  });
  [stored, storedLayout, failing] = [kept, JSON.stringify(layout), false];
  return true;
}

function keepUp(): void {
  if (busy) return;
  busy = true;
  const again = (ms: number): void => {
    setTimeout(() => {
      busy = false;
      keepUp();
    }, ms);
  };
  write().then(
    (wrote) => {
      if (wrote) again(REST_MS);
      else busy = false;
    },
    (error: unknown) => {
      if (!failing && !lostToRestart(error)) {
        showToast({
          tone: "warning",
          text: `Your tabs will not survive a restart. ${messageOf(error)}`,
        });
      }
      failing = true;
      again(RETRY_MS);
    },
  );
}

async function restore(): Promise<void> {
  const { tabs: found, activeId, problems } = await engine.drafts.load();
  const restored = found as unknown as Tab[];
  stored = new Map(restored.map((tab) => [tab.id, tab]));
  const begun = tabs.getState().list.filter((tab) => !isBlank(tab));
  const front = begun[0] ?? restored.find(({ id }) => id === activeId) ?? restored[0];
  if (front && restored.length > 0) {
    tabs.setState({ list: [...restored, ...begun], activeId: front.id });
    activate(front.id);
  }
  for (const problem of problems) showError(fromReport(problem));
}

let restoring: Promise<void> | undefined;

/** Resolves once the last session's tabs are back. */
export function restoreTabs(): Promise<void> {
  return (restoring ??= restore().finally(() => {
    // After the change is whole: one edit may set the store several times.
    tabs.subscribe(() => setTimeout(keepUp));
    // A quit does not wait for the rest between two writes.
    addEventListener("beforeunload", () => void write().catch(() => {}));
    keepUp();
  }));
}
