import type { CallKind } from "#main/core/transport/call.ts";
import { activate, activeRequest, currentRequest, sameServer } from "../shell/tabs.ts";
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
  // The opening body of the method before must not be sent to this one while its own is on its way.
  const stale = callKind && isUntouched(tabId) ? { body: undefined } : {};
  updateSpec(tabId, { method: pathOf(name), ...stale });
  updateTab(tabId, { callKind });
  if (callKind) await fillExample(tabId);
}

/** Opens a method in a new tab, with the current request's server and settings. */
export function newRequest(name: string, callKind?: CallKind): Promise<void> {
  return setMethod(openRequest(sameServer()), name, callKind);
}

/** Whether a tab shows a method as it opened, with nothing that would be lost with it. */
function isUnused({ id, origin, spec }: RequestTab): boolean {
  const hasChecks = spec.expect ?? spec.capture ?? spec.until;
  return !origin?.file && !hasChecks && !callOf(id) && isUntouched(id);
}

/** What a click on a method does: it goes to its tab, or takes an unused one of the same server. */
export async function openMethod(name: string, callKind?: CallKind): Promise<void> {
  const [current, front] = [currentRequest(), activeRequest()];
  if (!current) return newRequest(name, callKind);
  const alike = [current, ...tabs.getState().list.filter((tab) => tab.kind === "request")].filter(
    (tab) => connectionKey(tab) === connectionKey(current) && sourceKey(tab) === sourceKey(current),
  );
  // A new tab was opened on purpose, perhaps for a second call of one method.
  const open =
    front && !front.spec.method
      ? undefined
      : alike.find(({ spec }) => spec.method === pathOf(name));
  if (open) return activate(open.id);
  const senderOf = ({ spec }: RequestTab): string => JSON.stringify([spec.auth, spec.metadata]);
  const free =
    !current.spec.method && !editsDefaults(current)
      ? current
      : alike.find((tab) => isUnused(tab) && senderOf(tab) === senderOf(current));
  if (!free) return newRequest(name, callKind);
  activate(free.id);
  return setMethod(free.id, name, callKind);
}
