import { engine } from "../bridge/engine.ts";
import { findRequest, requestOf, type RequestTab, updateSpec, updateTab } from "../shell/tabs.ts";

/** Whether a tab's body holds nothing that the user wrote. */
export function isUntouched(tabId: string): boolean {
  const { spec, starter } = findRequest(tabId) ?? {};
  const body = spec?.body ?? "";
  return body === starter || /^\s*(\{\s*\}\s*)?$/.test(body);
}

export function hasExample(tab: RequestTab | undefined): tab is RequestTab {
  return Boolean(tab?.spec.method) && tab?.spec.bodyFormat !== "raw";
}

/** An answer that comes after the user has gone on would overwrite what they did. */
function isAsItWas({ id, spec }: RequestTab): boolean {
  const now = findRequest(id)?.spec;
  return (["method", "body", "bodyFormat"] as const).every((name) => now?.[name] === spec[name]);
}

/** Writes the body that the tab's method opens with, unless the user has written one. */
export async function fillExample(tabId: string): Promise<void> {
  const tab = findRequest(tabId);
  if (!hasExample(tab) || !isUntouched(tabId)) return;
  const request = requestOf({ ...tab, spec: { ...tab.spec, body: undefined } });
  const starter = await engine.editor.starter({ request });
  if (!isAsItWas(tab)) return;
  updateTab(tabId, { starter });
  updateSpec(tabId, { body: starter });
}

/** The tab's body with every field filled in, or undefined if the body has changed meanwhile. */
export async function filledIn(tab: RequestTab): Promise<string | undefined> {
  const body = await engine.editor.fillIn({ request: requestOf(tab) });
  return isAsItWas(tab) ? body : undefined;
}

export function emptyBody({ spec }: RequestTab): string {
  return (spec.bodyFormat ?? "json") === "json" ? "{}" : "";
}
