import { engine } from "../bridge/engine.ts";
import { findRequest, onTabClosed, requestOf, updateSpec } from "../shell/tabs.ts";

/** The example that each tab was given last. */
const given = new Map<string, string>();
onTabClosed((id) => given.delete(id));

/** Whether a tab's body holds nothing that the user wrote. */
export function isUntouched(tabId: string): boolean {
  const body = findRequest(tabId)?.spec.body ?? "";
  return body.trim() === "" || body === given.get(tabId);
}

/** Writes an example of the tab's method. Only `replace` puts it over a body of the user's. */
export async function fillExample(tabId: string, { replace = false } = {}): Promise<void> {
  const tab = findRequest(tabId);
  if (!tab?.spec.method || tab.spec.bodyFormat === "raw" || !(replace || isUntouched(tabId)))
    return;
  const request = requestOf({ ...tab, spec: { ...tab.spec, body: undefined } });
  const example = await engine.editor.example({ request });
  const now = findRequest(tabId)?.spec;
  const same = (["method", "body", "bodyFormat"] as const).every(
    (name) => now?.[name] === tab.spec[name],
  );
  if (!same) return;
  given.set(tabId, example);
  updateSpec(tabId, { body: example });
}
