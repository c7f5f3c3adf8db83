// Keeps the open tabs on disk as they are typed, and brings them back at the next start.
import { fromReport, messageOf } from "#main/core/errors.ts";
import { inTurn } from "#main/core/in-turn.ts";
import { sameData } from "#main/core/workspace/tidy.ts";
import type { Held } from "#main/engine/drafts/tab-files.ts";
import { engine, keepOpen, lostToRestart } from "../../bridge/engine.ts";
import { activate, isUnsaved, newId, type Tab, tabs } from "../../shell/tabs.ts";
import { showError, showToast } from "../../ui/toasts.ts";

/** The least time between two writes. The first change after a rest is written at once. */
const REST_MS = 150;
const RETRY_MS = 3000;

/** Other pages may share the drafts: a second browser tab, or the window beside `wirecall web`. */
const page = newId();
/** What the disk holds. Tabs are replaced and never changed, so identity tells what is new. */
let stored = new Map<string, Tab | undefined>();
let held: Record<string, Held> = {};
let restored = new Map<string, Tab>();
let storedLayout = "";
let busy = false;
let failing = false;
/** Each write must know what the one before it came to. */
const writing = inTurn();

const isBlank = (tab: Tab): boolean =>
  tab.kind === "request" && tab.saved === undefined && Object.keys(tab.spec).length === 0;
const enteredIn = (tab: Tab | undefined): unknown => (tab?.kind === "page" ? tab.data : tab?.spec);

/** Whether it holds something that was entered in this page, and that no file of a workspace has. */
function isEdited(tab: Tab): boolean {
  const isSaved = tab.kind === "request" && tab.saved !== undefined && !isUnsaved(tab);
  return !isSaved && !sameData(enteredIn(tab), enteredIn(restored.get(tab.id)));
}

/** Resolves to false when there was nothing to write. */
async function write(): Promise<boolean> {
  const { list, activeId } = tabs.getState();
  const kept = new Map(list.filter((tab) => !isBlank(tab)).map((tab) => [tab.id, tab]));
  const changed = [...kept.values()].filter((tab) => stored.get(tab.id) !== tab);
  const closed = [...stored.keys()].filter((id) => !kept.has(id));
  const layout = { order: [...kept.keys()], activeId };
  const layoutOfFiles = JSON.stringify([layout, layout.order.map((id) => held[id]?.id ?? id)]);
  const moved = kept.size > 0 && layoutOfFiles !== storedLayout;
  if (changed.length + closed.length === 0 && !moved) return false;
  const now = await engine.drafts.save({
    page,
    held,
    changed: changed.map((tab) => ({ ...tab })),
    edited: changed.filter(isEdited).map(({ id }) => id),
    closed,
    layout: moved ? layout : undefined,
  });
  held = Object.fromEntries(Object.entries({ ...held, ...now }).filter(([id]) => kept.has(id)));
  [stored, storedLayout, failing] = [kept, layoutOfFiles, false];
  return true;
}

/** Writes a tab's draft now, and gives the draft's name. None if drafts cannot be kept. */
export async function flushDraft(id: string): Promise<string | undefined> {
  await writing(write).catch(() => {});
  return held[id]?.id;
}

/** Writes again each tab whose draft another page has closed, or whose edits it has replaced. */
async function reclaim(files: string[] | null): Promise<void> {
  const touched = Object.entries(held).filter(([, { id }]) => files?.includes(id) ?? true);
  if (touched.length === 0) return;
  const standings = await engine.drafts.standings({ page, held: touched.map(([, one]) => one) });
  touched.forEach(([id], at) => {
    const tab = stored.get(id);
    const isLost =
      standings[at] === "gone" || (standings[at] === "changed" && tab && isEdited(tab));
    if (isLost) stored.set(id, undefined);
  });
  keepUp();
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
  writing(write).then(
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
  const { activeId, problems, ...loaded } = await engine.drafts.load();
  const found = loaded.tabs as unknown as Tab[];
  restored = new Map(found.map((tab) => [tab.id, tab]));
  [stored, held] = [new Map(restored), loaded.held];
  const begun = tabs.getState().list.filter((tab) => !isBlank(tab));
  const front = begun[0] ?? restored.get(activeId ?? "") ?? found[0];
  if (front && found.length > 0) {
    tabs.setState({ list: [...found, ...begun], activeId: front.id });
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
    const onUpdate = (files: string[] | null): void =>
      void writing(() => reclaim(files)).catch(() => {});
    keepOpen(() => engine.drafts.watch(undefined, { onUpdate })).catch(() => {});
    keepUp();
  }));
}
