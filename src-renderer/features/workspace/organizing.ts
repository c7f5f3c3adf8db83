// What the sidebar does to requests and folders.
import type { RequestSpec } from "#main/core/settings.ts";
import { isWithin, parentOf } from "#main/core/workspace/files/layout.ts";
import type { Entry } from "#main/core/workspace/files/tree.ts";
import { movedNeeds } from "#main/core/workspace/run/need-names.ts";
import { engine } from "../../bridge/engine.ts";
import { isUnsaved, tabs, updateTab } from "../../shell/tabs.ts";
import { ask } from "../../ui/questions.ts";
import { createStore, type Store } from "../../ui/store.svelte.ts";
import { showToast } from "../../ui/toasts.ts";
import { askPlace } from "./dialogs.ts";
import { closeQuietly, openFile, retarget, tabsWithin } from "../../state/file-tabs.ts";
import { workspace } from "../../state/workspace.ts";

/** `toggled` are the folders that the user opened or closed. `wanted` is to be shown once it is listed. */
export const sidebarTree: Store<{ toggled: Record<string, boolean>; wanted?: string }> =
  createStore({ toggled: {} });

const root = (): string => workspace.getState().root ?? "";
const reveal = (wanted: string): void => sidebarTree.setState({ wanted });

/** The files' `needs` have followed the move. Those of open tabs must too, or they would conflict. */
function follow(from: string, to: string): void {
  const moved = (spec: RequestSpec): RequestSpec =>
    spec.needs ? { ...spec, needs: movedNeeds(spec.needs, from, to) } : spec;
  for (const tab of tabs.getState().list) {
    if (tab.kind !== "request" || tab.origin?.workspace !== root()) continue;
    if (tab.spec.needs ?? tab.saved?.needs)
      updateTab(tab.id, { spec: moved(tab.spec), saved: tab.saved && moved(tab.saved) });
  }
  retarget(from, to);
  reveal(to);
}

export async function askName(
  title: string,
  action: string,
  value = "",
): Promise<string | undefined> {
  const answer = await ask({
    title,
    input: { label: "Name", value },
    choices: [{ id: "ok", label: action }],
  });
  return answer?.value.trim() || undefined;
}

export async function newRequest(folder: string): Promise<void> {
  const name = await askName("New request", "Create");
  if (name === undefined) return;
  const result = await engine.workspace.save({ root: root(), target: { folder, name }, spec: {} });
  if (result.type === "saved") await openFile(result.path);
}

export async function newFolder(path: string): Promise<void> {
  const name = await askName("New folder", "Create");
  if (name !== undefined) reveal(await engine.workspace.createFolder({ root: root(), path, name }));
}

export async function rename({ path, name: old }: Entry): Promise<void> {
  const name = await askName(`Rename ${old}`, "Rename", old);
  if (name === undefined || name === old) return;
  const to = await engine.workspace.rename({ root: root(), path, name });
  follow(path, to);
}

export async function duplicate({ path }: Entry): Promise<void> {
  reveal(await engine.workspace.duplicate({ root: root(), path }));
}

/** With `before`, a member's path or null for the end, it also reorders. */
export async function move(path: string, folder: string, before?: string | null): Promise<void> {
  if (isWithin(folder, path)) return;
  const to = await engine.workspace.move({ root: root(), path, folder, before });
  follow(path, to);
}

export async function moveTo({ path, name }: Entry): Promise<void> {
  const props = { title: `Move ${name}`, action: "Move", folder: parentOf(path), except: path };
  const place = await askPlace(props);
  if (place) await move(path, place.folder);
}

export function siblingsOf(path: string): string[] {
  const folder = parentOf(path);
  return workspace
    .getState()
    .entries.map((entry) => entry.path)
    .filter((other) => parentOf(other) === folder);
}

export async function shift({ path }: Entry, by: 1 | -1): Promise<void> {
  const siblings = siblingsOf(path);
  const at = siblings.indexOf(path);
  if (siblings[at + by] !== undefined)
    await move(path, parentOf(path), siblings[by === 1 ? at + 2 : at - 1] ?? null);
}

/** A tab with unsaved changes stays open, and can be saved again. */
export async function remove({ path, name }: Pick<Entry, "path" | "name">): Promise<void> {
  const from = root();
  const deleted = await engine.workspace.delete({ root: from, path });
  closeQuietly(tabsWithin(path).filter((tab) => !isUnsaved(tab)));
  const undo = async (): Promise<void> =>
    reveal(await engine.workspace.restore({ root: from, deleted }));
  undoable.push(undo);
  const run = (): unknown =>
    undoable.includes(undo) && undoable.splice(undoable.indexOf(undo), 1)[0]?.();
  showToast({ text: `Deleted ${name}.`, action: { label: "Undo", run } });
}

const undoable: (() => Promise<void>)[] = [];

export const canUndoDelete = (): boolean => undoable.length > 0;
export const undoDelete = (): unknown => undoable.pop()?.();
