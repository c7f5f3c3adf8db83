// Keeps tabs in step with the workspace and with their files.
import { fromReport } from "#main/core/errors.ts";
import { environmentOf, isWithin, REQUESTS } from "#main/core/workspace/files/layout.ts";
import type { SavedRequest } from "#main/core/workspace/files/request.ts";
import type { Entry } from "#main/core/workspace/files/tree.ts";
import { inherits } from "#main/core/workspace/inherit.ts";
import { hasOneServer } from "#main/core/workspace/server.ts";
import { differingKeys } from "#main/core/workspace/tidy.ts";
import type { RequestOrigin } from "#main/engine/request.ts";
import { engine } from "../bridge/engine.ts";
import {
  activate,
  activeRequest,
  findRequest,
  isUnsaved,
  onTabClosed,
  openRequest,
} from "../shell/tabs.ts";
import { removeTab, type RequestTab, tabs, updateTab } from "../shell/tabs.ts";
import { onDisk, workspace } from "./workspace.ts";

function requestTabs(): RequestTab[] {
  return tabs.getState().list.filter((tab) => tab.kind === "request");
}

/** The tabs whose files are at or below a path of the open workspace. */
export function tabsWithin(path: string): RequestTab[] {
  const { root } = workspace.getState();
  return requestTabs().filter(
    ({ origin }) => origin?.file && origin.workspace === root && isWithin(origin.file, path),
  );
}

export function originAt(file?: string): RequestOrigin | undefined {
  const { root, environment } = workspace.getState();
  return root === undefined
    ? undefined
    : { workspace: root, file, environment: environmentOf(file ?? "") ?? environment };
}

/** Gives the tabs of the open workspace its environment, and new tabs their place. */
export function placeTabs(): void {
  const place = originAt();
  tabs.setState({ origin: place });
  for (const { id, origin, spec } of requestTabs()) {
    // A draft that would take the workspace's address waits for its next edit, so that opening
    // a workspace connects nowhere. Under an environment's name, though, a blank tab is its own.
    const isNamed = place?.environment !== undefined && Object.keys(spec).length === 0;
    if (place && !origin && (isNamed || !inherits(spec, undefined)))
      updateTab(id, { origin: place });
    if (!origin || origin.workspace !== place?.workspace) continue;
    const { environment } = originAt(origin.file) ?? {};
    if (environment === origin.environment) continue;
    // The user brought one environment's defaults to this server, and not the next one's.
    const lapses = origin.defaults === "brought" && hasOneServer(spec);
    const defaults = lapses ? "if-same-server" : origin.defaults;
    updateTab(id, { origin: { ...origin, environment, defaults } });
  }
}

tabs.subscribe(({ list, origin }, before) => {
  if (!origin || list === before.list) return;
  for (const tab of requestTabs()) {
    const old = before.list.find(({ id }) => id === tab.id);
    if (old?.kind === "request" && !tab.origin && old.spec !== tab.spec)
      updateTab(tab.id, { origin });
    // A closed tab that is opened again has missed what happened meanwhile.
    if (!old && tab.origin) queueMicrotask(() => void (placeTabs(), syncTab(tab.id)));
  }
});
onTabClosed((id) => onDisk.setState({ [id]: undefined }));

/** Closes the tabs that hold nothing unsaved. The others stay, and go on belonging to it. */
export function leaveWorkspace(root: string): void {
  const done = requestTabs().filter(
    (tab) => tab.origin?.workspace === root && tab.origin.file && !isUnsaved(tab),
  );
  closeQuietly(done);
}

/** The last tab gives way to an empty one, and not to one with its settings. */
export function closeQuietly(closing: RequestTab[]): void {
  if (closing.length === tabs.getState().list.length) openRequest({ spec: {}, origin: undefined });
  for (const { id } of closing) removeTab(id);
}

/** Takes the file's version as the one that the tab's edits stand on. */
export function standOn(
  id: string,
  file: SavedRequest,
  spec: RequestTab["spec"],
  origin = findRequest(id)?.origin,
): void {
  updateTab(id, { title: file.name, saved: file.spec, revision: file.revision, spec, origin });
}

/** Reads a tab's file again. Only what both sides have changed is left for the user to settle. */
export async function syncTab(id: string): Promise<void> {
  const { workspace: root, file: path } = findRequest(id)?.origin ?? {};
  if (root === undefined || path === undefined) return;
  const file = await engine.workspace.read({ root, path });
  const tab = findRequest(id);
  if (tab?.origin?.file !== path) return;
  if (file.type === "saved" && file.revision !== tab.revision) {
    const unedited = differingKeys(tab.spec, tab.saved ?? {}).length === 0;
    if (unedited || differingKeys(tab.spec, file.spec).length === 0) standOn(id, file, file.spec);
    else if (differingKeys(tab.saved ?? {}, file.spec).length === 0) standOn(id, file, tab.spec);
  }
  // A rename may change nothing inside the file.
  if (file.type === "saved" && file.name !== tab.title) updateTab(id, { title: file.name });
  onDisk.setState({ [id]: file });
}

export async function syncTabs(): Promise<void> {
  await Promise.all(requestTabs().map(({ id }) => syncTab(id)));
}

/** Follows a request, folder or environment to its new path. */
export function retarget(from: string, to: string): void {
  const { root } = workspace.getState();
  const moved = (path: string | undefined): string | undefined =>
    path !== undefined && isWithin(path, from) ? to + path.slice(from.length) : path;
  for (const { id, origin } of requestTabs()) {
    if (!origin || origin.workspace !== root || !isWithin(origin.file ?? origin.folder ?? "", from))
      continue;
    updateTab(id, {
      origin: { ...origin, file: moved(origin.file), folder: moved(origin.folder) },
    });
  }
  placeTabs();
  void syncTabs();
}

/** Follows requests that were moved or renamed on disk: a file went, and one just like it came. */
export async function followMoves(before: Entry[], now: Entry[]): Promise<void> {
  const { root = "" } = workspace.getState();
  const [old, present] = [before, now].map((list) => new Set(list.map(({ path }) => path)));
  for (const { origin, saved, revision } of tabsWithin(REQUESTS)) {
    const from = origin?.file ?? "";
    if (!old?.has(from) || present?.has(from)) continue;
    const came = now.filter(({ path, method }) => !old.has(path) && method === saved?.method);
    for (const { path } of came) {
      const file = await engine.workspace.read({ root, path });
      if (file.type !== "saved" || file.revision !== revision || tabsWithin(path)[0]) continue;
      retarget(from, path);
      break;
    }
  }
}

/** Shows a request, or a file's defaults, in its tab or in a new one. */
export async function openFile(path: string): Promise<void> {
  const origin = originAt(path);
  if (!origin) return;
  const file = await engine.workspace.read({ root: origin.workspace, path });
  const [open] = tabsWithin(path);
  if (open) return activate(open.id);
  if (file.type === "broken") throw fromReport(file.error);
  if (file.type === "missing")
    throw fromReport({ code: "not-found", message: `${path} is no longer on disk.` });
  const front = activeRequest();
  openRequest({
    origin,
    title: file.name,
    spec: file.spec,
    saved: file.spec,
    revision: file.revision,
  });
  if (front && !front.saved && Object.keys(front.spec).length === 0) removeTab(front.id);
}
