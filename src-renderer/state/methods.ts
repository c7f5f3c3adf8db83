import type { CallKind } from "#main/core/transport/call.ts";
import { activate, activeRequest, currentRequest, currentSettings } from "../shell/tabs.ts";
import {
  editsDefaults,
  openRequest,
  type RequestTab,
  tabs,
  updateSpec,
  updateTab,
} from "../shell/tabs.ts";
import { fillExample, isUntouched } from "./example.ts";
import { callOf } from "./calls.ts";
import { connectionKey, sourceKey } from "./schema.ts";

/** `pkg.Service/Method`, from that or from a symbol's name. */
const pathOf = (name: string): string =>
  name.includes("/") ? name : name.replace(/\.(?=\w+$)/, "/");

/** Changes a tab's method. A body that the user wrote stays. */
export async function setMethod(tabId: string, name: string, callKind?: CallKind): Promise<void> {
  updateSpec(tabId, { method: pathOf(name) });
  updateTab(tabId, { callKind });
  if (callKind) await fillExample(tabId);
}

/** Opens a method in a new tab, with the current request's server and settings. */
export function newRequest(name: string, callKind?: CallKind): Promise<void> {
  const origin = currentRequest()?.origin;
  // What a saved request inherits, its draft inherits from the same folder.
  const folder = origin?.file?.replace(/\/?[^/]*$/, "") ?? origin?.folder;
  const draft = origin && { ...origin, file: undefined, folder };
  return setMethod(openRequest({ spec: currentSettings(), origin: draft }), name, callKind);
}

/** What a click on a method does: it goes to its tab, or takes the one in front if that is unused. */
export async function openMethod(name: string, callKind?: CallKind): Promise<void> {
  const [current, front] = [currentRequest(), activeRequest()];
  const isIt = (tab: RequestTab): boolean =>
    tab.spec.method === pathOf(name) &&
    current !== undefined &&
    connectionKey(tab) === connectionKey(current) &&
    sourceKey(tab) === sourceKey(current);
  const requests = tabs.getState().list.filter((tab) => tab.kind === "request");
  const isFree = (tab: RequestTab): boolean =>
    (!tab.spec.method && !editsDefaults(tab)) ||
    (!tab.origin?.file && !tab.spec.expect && !callOf(tab.id) && isUntouched(tab.id));
  // A new tab was opened on purpose, perhaps for a second call of one method.
  const open =
    front && !front.spec.method ? undefined : [...(front ? [front] : []), ...requests].find(isIt);
  if (open) return activate(open.id);
  if (!current || !isFree(current)) return newRequest(name, callKind);
  activate(current.id);
  return setMethod(current.id, name, callKind);
}
