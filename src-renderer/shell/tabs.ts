import type { RequestSpec } from "#main/core/settings.ts";
import type { CallKind } from "#main/core/transport/call.ts";
import { holdsDefaults, parentOf } from "#main/core/workspace/files/layout.ts";
import type { ServerSettings } from "#main/core/workspace/server.ts";
import { sameData } from "#main/core/workspace/tidy.ts";
import type { RequestOrigin, TabRequest } from "#main/engine/request.ts";
import { host } from "../bridge/host.ts";
import { createStore, type Store } from "../ui/store.svelte.ts";
import { features } from "./registry.ts";

const MOST_CLOSED = 20;

/** What stayed with a server when a tab went on to another. */
export interface LeftBehind {
  /** Its key. */
  server: string;
  settings: ServerSettings;
  /** The names of the settings that the tab inherited there. */
  defaults?: { environment?: string; settings: string[] };
  dismissed?: boolean;
}

/** Tabs are plain JSON, replaced and never changed, so that they can be stored as they are. */
export interface RequestTab extends TabRequest {
  id: string;
  kind: "request";
  /** Defaults to the method's name. */
  title?: string;
  /** The request as its file has it. The tab is marked while `spec` differs. */
  saved?: RequestSpec;
  /** Tells that version of the file from any other. */
  revision?: string;
  callKind?: CallKind;
  /** The body that its method opened with, which another method may replace. */
  starter?: string;
  requestPane?: string;
  responsePane?: string;
  /** True from a change of its address until that is used. It may be half typed. */
  untried?: boolean;
  /** The latest comes last. */
  left?: LeftBehind[];
  /** True when credentials that it had could not be kept, and are empty. */
  lostCredentials?: boolean;
}

export interface PageTab {
  id: string;
  kind: "page";
  page: string;
  title: string;
  /** The page's own, as plain JSON. */
  data?: unknown;
}

export type Tab = RequestTab | PageTab;

export interface Tabs {
  /** Never empty. */
  list: Tab[];
  activeId: string;
  /** The request tab that was shown last, which the sidebars follow while a page is in front. */
  requestId?: string;
  /** Where new requests belong. */
  origin?: RequestOrigin;
  closed: Tab[];
}

// `randomUUID` is missing from a page served over plain HTTP to another machine.
export const newId = (): string => crypto.getRandomValues(new BigUint64Array(1))[0]!.toString(36);

const first: RequestTab = {
  id: newId(),
  kind: "request",
  spec: host.fixed?.start ?? {},
};

export const tabs: Store<Tabs> = createStore<Tabs>({
  list: [first],
  activeId: first.id,
  requestId: first.id,
  closed: [],
});

export function activeTab(): Tab {
  const { list, activeId } = tabs.state;
  return list.find(({ id }) => id === activeId) ?? (list[0] as Tab);
}

/** The request in front, if a request is in front. */
export function activeRequest(): RequestTab | undefined {
  const tab = activeTab();
  return tab.kind === "request" ? tab : undefined;
}

/** The request in front, or else the one that was shown last. */
export function currentRequest(): RequestTab | undefined {
  const requests = tabs.state.list.filter((tab) => tab.kind === "request");
  return activeRequest() ?? requests.find(({ id }) => id === tabs.state.requestId) ?? requests[0];
}

export function findRequest(id: string): RequestTab | undefined {
  return tabs
    .getState()
    .list.find((tab): tab is RequestTab => tab.id === id && tab.kind === "request");
}

/** What the engine takes. */
export function requestOf({ spec, origin }: RequestTab): TabRequest {
  return { spec, origin };
}

export function titleOf(tab: Tab): string {
  if (tab.kind === "page") return tab.title;
  return tab.title || tab.spec.method?.split(/[/.]/).at(-1) || "New request";
}

/** True for a tab that holds the defaults of a workspace, an environment or a folder. */
export function editsDefaults({ origin }: RequestTab): boolean {
  return holdsDefaults(origin?.file ?? "");
}

export function isUnsaved(tab: Tab): boolean {
  return tab.kind === "request" && tab.saved !== undefined && !sameData(tab.spec, tab.saved);
}

export function activate(id: string): void {
  tabs.setState({ activeId: id, ...(findRequest(id) && { requestId: id }) });
}

function insert(tab: Tab): string {
  tabs.setState(({ list }) => ({ list: [...list, tab] }));
  activate(tab.id);
  return tab.id;
}

/** Opens a request in a new tab, and gives the tab's id. */
export function openRequest(request: Omit<RequestTab, "id" | "kind">): string {
  // Settings that come from a workspace's tab must stay under that workspace's trust rule.
  const { workspace, environment } = currentRequest()?.origin ?? {};
  const origin =
    workspace === undefined || workspace === tabs.getState().origin?.workspace
      ? tabs.getState().origin
      : { workspace, environment };
  return insert({ origin, ...request, id: newId(), kind: "request" });
}

/** Where a copy of a request stands. It has no file, and inherits as the original does. */
export function draftOrigin({ spec, origin }: TabRequest): RequestOrigin | undefined {
  if (origin?.file === undefined) return origin;
  const defaults = origin.defaults ?? (spec.address ? "always" : undefined);
  return { ...origin, file: undefined, folder: parentOf(origin.file), defaults };
}

/** A new request for the current one's server, with its schema, auth and metadata. */
export function sameServer(): Omit<RequestTab, "id" | "kind"> {
  const tab = currentRequest();
  if (!tab || editsDefaults(tab)) return { spec: {} };
  const { method, body, bodyFormat, expect, capture, until, ...rest } = tab.spec;
  const { needs, data, snapshot, show, ...settings } = rest;
  const { auth, metadata, tls, proxy, ...harmless } = settings;
  // With no server yet, they would go to whichever address the new tab is given.
  const spec = settings.address?.trim() || tab.origin?.boundTo || tab.saved ? settings : harmless;
  const origin = draftOrigin(tab);
  return { spec, ...(origin && { origin }), untried: tab.untried };
}

/** Shows a page. Its tab is used again, unless `another` asks for a second one. */
export function openPage(page: Omit<PageTab, "id" | "kind">, another = false): string {
  const open = tabs
    .getState()
    .list.findLast((tab) => tab.kind === "page" && tab.page === page.page);
  if (!open || another) return insert({ ...page, id: newId(), kind: "page" });
  updateTab(open.id, page);
  activate(open.id);
  return open.id;
}

/** A tab inherits as its file does exactly while it has the file's address, however it came by it. */
function withStanding(tab: Tab): Tab {
  if (tab.kind !== "request" || !tab.saved || !tab.origin || editsDefaults(tab)) return tab;
  const isAsSaved = tab.spec.address === tab.saved.address;
  const defaults = isAsSaved ? undefined : (tab.origin.defaults ?? "if-same-server");
  return defaults === tab.origin.defaults ? tab : { ...tab, origin: { ...tab.origin, defaults } };
}

export function updateTab(id: string, changes: Partial<RequestTab> | Partial<PageTab>): void {
  tabs.setState(({ list }) => ({
    list: list.map((tab) => (tab.id === id ? withStanding({ ...tab, ...changes } as Tab) : tab)),
  }));
}

/** Changes settings of a request. An undefined value removes one, so that it is inherited again. */
export function updateSpec(id: string, changes: RequestSpec): void {
  const entries = Object.entries({ ...findRequest(id)?.spec, ...changes });
  const spec = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  const mendsCredentials = "auth" in changes || "metadata" in changes || "proxy" in changes;
  updateTab(id, { spec, ...(mendsCredentials && { lostCredentials: undefined }) });
}

export function moveTab(id: string, position: number): void {
  const { list } = tabs.getState();
  const moved = list.filter((tab) => tab.id === id);
  tabs.setState({ list: list.filter((tab) => tab.id !== id).toSpliced(position, 0, ...moved) });
}

/** Closes a tab with no question asked. */
export function removeTab(id: string): void {
  if (tabs.getState().list.every((tab) => tab.id === id)) openRequest(sameServer());
  const { list, activeId, closed } = tabs.getState();
  const at = list.findIndex((tab) => tab.id === id);
  const tab = list[at];
  if (!tab) return;
  const neighbour = list[at + 1] ?? list[at - 1];
  if (activeId === id && neighbour) activate(neighbour.id);
  tabs.setState({ list: list.toSpliced(at, 1), closed: [...closed, tab].slice(-MOST_CLOSED) });
}

export async function closeTab(id: string): Promise<boolean> {
  const tab = tabs.getState().list.find((one) => one.id === id);
  for (const { beforeClose } of features) {
    if (tab && beforeClose && !(await beforeClose(tab))) return false;
  }
  removeTab(id);
  return true;
}

export function reopenTab(): void {
  const { closed } = tabs.getState();
  const tab = closed.at(-1);
  tabs.setState({ closed: closed.slice(0, -1) });
  if (tab) insert(tab);
}

/** Says when a tab leaves the list, so that whatever was kept for it can be freed. */
export function onTabClosed(listener: (id: string) => void): void {
  tabs.subscribe(({ list }, before) => {
    if (list === before.list) return;
    const open = new Set(list.map(({ id }) => id));
    for (const { id } of before.list) if (!open.has(id)) listener(id);
  });
}
