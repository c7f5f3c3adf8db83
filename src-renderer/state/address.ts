// What happens to a tab's settings when it comes to lead to another server: they stay behind.
import { defaultsRule } from "#main/core/workspace/inherit.ts";
import {
  combineSettings,
  hasOneServer,
  partSettings,
  serverKey,
  type ServerSettings,
  serverSettingsOf,
  withServerSettings,
} from "#main/core/workspace/server.ts";
import { tidySpec } from "#main/core/workspace/tidy.ts";
import type { RequestOrigin } from "#main/engine/request.ts";
import {
  currentRequest,
  editsDefaults,
  findRequest,
  type LeftBehind,
  type RequestTab,
  tabs,
  updateSpec,
  updateTab,
} from "../shell/tabs.ts";
import { activeScope, scopeOf, serverOf } from "./scope.ts";
import {
  findServer,
  loadServers,
  rememberChanges,
  rememberedFor,
  removeServer,
} from "./servers.ts";

const MOST_LEFT = 8;

const isEmpty = (settings: ServerSettings): boolean => Object.keys(tidySpec(settings)).length === 0;

/** The tab's list of what it has left behind, as it is on arrival at a server. */
function leaving(
  { left = [] }: RequestTab,
  to: string,
  last?: LeftBehind,
): LeftBehind[] | undefined {
  const older = left.filter(({ server }) => server !== to && server !== last?.server);
  const isWorthKeeping = last && (last.defaults !== undefined || !isEmpty(last.settings));
  const all = isWorthKeeping ? [...older.map((one) => ({ ...one, dismissed: true })), last] : older;
  return all.length > 0 ? all.slice(-MOST_LEFT) : undefined;
}

/** What a tab would leave behind at its present server. */
function belongings(tab: RequestTab): LeftBehind {
  const inherited = serverSettingsOf(scopeOf(tab).inherited);
  const defaults = { environment: tab.origin?.environment, settings: Object.keys(inherited) };
  const settings = serverSettingsOf(tab.spec);
  return { server: serverOf(tab), settings, ...(!isEmpty(inherited) && { defaults }) };
}

/** The tab with another address, and with the settings that belong to that one. */
function moved(tab: RequestTab, address: string | undefined): Partial<RequestTab> {
  const { address: _, ...rest } = tab.spec;
  const spec = address === undefined ? rest : { ...tab.spec, address };
  const place = tab.origin ?? tabs.getState().origin;
  const standing = (defaults: RequestOrigin["defaults"]): RequestOrigin | undefined =>
    place && { ...place, boundTo: undefined, defaults: address?.trim() ? defaults : undefined };
  const arrived = { spec, origin: standing("if-same-server") };
  const [from, to] = [serverOf(tab), serverOf(arrived)];
  const { left, lostCredentials } = tab;
  if (from === to) {
    const isInherited = !tab.spec.address?.trim();
    const rule = defaultsRule(tab.spec, tab.origin) === "always" ? "always" : undefined;
    const origin = isInherited ? arrived.origin : standing(place?.defaults ?? rule);
    return { spec, origin, left, lostCredentials };
  }

  // What the workspace has for a server goes before what is remembered for it.
  const inherited = scopeOf(arrived).inherited;
  const remembered = Object.entries(hasOneServer(spec) ? rememberedFor(to, place?.workspace) : {});
  const recalled = Object.fromEntries(remembered.filter(([name]) => !(name in inherited)));
  const isLost = findServer(to)?.credentials === "lost" || undefined;
  // Settings that were entered before any address are for the first one.
  if (from === "") {
    const back = left?.find(({ server }) => server === to)?.settings ?? recalled;
    return {
      spec: withServerSettings(spec, combineSettings(back, serverSettingsOf(spec))),
      origin:
        place?.file && place.defaults === undefined && !left ? standing("brought") : arrived.origin,
      left: leaving(tab, to),
      lostCredentials: isLost,
    };
  }
  const saved =
    tab.saved && serverOf({ spec: tab.saved, origin: place }) === to ? tab.saved : undefined;
  const back = left?.find(({ server }) => server === to)?.settings ?? saved;
  return {
    spec: withServerSettings(spec, back ?? recalled),
    origin: saved?.address ? standing("always") : arrived.origin,
    left: leaving(tab, to, belongings(tab)),
    lostCredentials: back ? undefined : isLost,
  };
}

/** The address that is being typed. Each key starts again from the tab as it was before the first. */
let typing: { before: RequestTab; spec: RequestTab["spec"] } | undefined;

export function typeAddress(tabId: string, text: string): void {
  const tab = findRequest(tabId);
  if (!tab) return;
  // Defaults are being written for whichever server they are to name.
  if (editsDefaults(tab)) return updateSpec(tabId, { address: text || undefined });
  const goesOn = typing?.before.id === tabId && typing.spec === tab.spec;
  const before = goesOn && typing ? typing.before : tab;
  const changes = moved(before, text || undefined);
  typing = { before, spec: changes.spec ?? tab.spec };
  updateTab(tabId, { ...changes, untried: true });
}

/** Ends the typing, once the servers that are remembered have had their say. */
export async function settleAddress(tabId: string): Promise<void> {
  await loadServers();
  const [tab, typed] = [findRequest(tabId), typing];
  if (!tab || typed?.before.id !== tabId) return;
  typing = undefined;
  if (serverOf(typed.before) === "")
    rememberChanges(tab, rememberedFor(serverOf(tab), tab.origin?.workspace));
}

/** Makes up for what was typed before the remembered servers had been read. */
export function retypeAddress(): void {
  const tab = typing && findRequest(typing.before.id);
  if (tab && tab.spec === typing?.spec) typeAddress(tab.id, tab.spec.address ?? "");
}

/** What the tab has left behind last, while the user has not dealt with it. */
export function leftBehind(tab: RequestTab): LeftBehind | undefined {
  const last = tab.left?.at(-1);
  if (!last || last.dismissed || last.server === serverOf(tab)) return undefined;
  const { takesDefaults } = scopeOf(tab);
  const canBring = !takesDefaults && last.defaults?.environment === tab.origin?.environment;
  return canBring ? last : { ...last, defaults: undefined };
}

export function dismissLeft(tabId: string): void {
  updateTab(tabId, { left: findRequest(tabId)?.left?.map((one) => ({ ...one, dismissed: true })) });
}

/** The user's say: the settings that stayed behind apply to the tab's present server too. */
export async function bringLeft(tabId: string): Promise<void> {
  const tab = findRequest(tabId);
  const last = tab && leftBehind(tab);
  if (!tab || !last) return;
  dismissLeft(tabId);
  updateTab(tabId, {
    spec: withServerSettings(tab.spec, combineSettings(serverSettingsOf(tab.spec), last.settings)),
    ...(tab.origin && last.defaults && { origin: { ...tab.origin, defaults: "brought" } }),
  });
  // An address that never answered was mistyped, and should keep no copy.
  const old = findServer(last.server);
  if (old && !old.usedAt && !old.name && !old.pinned) await removeServer(old.address);
}

/** Takes a server's settings out of every tab that has no file to hold them. */
export function clearServer(key: string): void {
  for (const tab of tabs.getState().list) {
    if (tab.kind !== "request") continue;
    const isThere =
      !tab.origin?.file && hasOneServer(tab.spec) && serverKey(tab.spec.address) === key;
    if (isThere) updateTab(tab.id, { spec: withServerSettings(tab.spec, {}) });
    if (tab.left?.some(({ server }) => server === key))
      updateTab(tab.id, { left: leaving(tab, key) });
  }
}

/** Another environment, a pull or a capture can change the server while the address reads the same. */
function followVariables(): void {
  const tab = currentRequest();
  if (!tab?.origin || editsDefaults(tab) || hasOneServer(tab.spec)) return;
  const { ready, problem } = scopeOf(tab);
  if (!ready || problem) return;
  const { id, spec, origin } = tab;
  const server = serverOf(tab);
  const { follows, stays } = partSettings(spec, tab.saved);
  const back = tab.left?.find((one) => one.server === server);
  const from = origin.boundTo !== server ? origin.boundTo : undefined;
  if (from === undefined && !back) {
    // A draft's copy takes its settings only if they are known to have a server.
    const held = tab.saved ? stays : serverSettingsOf(spec);
    const boundTo = isEmpty(held) || server === "" ? undefined : server;
    if (boundTo !== origin.boundTo) updateTab(id, { origin: { ...origin, boundTo } });
    return;
  }
  const kept = from === undefined ? serverSettingsOf(spec) : follows;
  updateTab(id, {
    spec: withServerSettings(spec, combineSettings(kept, back?.settings ?? {})),
    origin: { ...origin, boundTo: undefined },
    left: leaving(tab, server, from === undefined ? undefined : { server: from, settings: stays }),
  });
}

export function followAddresses(): void {
  tabs.subscribe(followVariables);
  activeScope.subscribe(followVariables);
  followVariables();
}
