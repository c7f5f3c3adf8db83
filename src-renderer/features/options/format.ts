import { messageOf } from "#main/core/errors.ts";
import type { BodyFormat } from "#main/core/settings.ts";
import { engine } from "../../bridge/engine.ts";
import { findRequest, requestOf, updateSpec } from "../../shell/tabs.ts";
import { showToast } from "../../ui/toasts.ts";
import { fillExample, isUntouched } from "../../state/example.ts";
import { schemaRevision } from "../../state/schema.ts";

/** Changes a body's format, and rewrites the body in it where nothing is lost by that. */
export async function changeFormat(tabId: string, to: BodyFormat): Promise<void> {
  const tab = findRequest(tabId);
  if (!tab) return;
  const bodyFormat = to === "json" ? undefined : to;
  const hasSchema = schemaRevision() !== undefined;
  if (isUntouched(tabId)) {
    updateSpec(tabId, { bodyFormat, body: undefined });
    if (hasSchema) await fillExample(tabId);
    return;
  }
  updateSpec(tabId, { bodyFormat });
  if (to === "raw" || tab.spec.bodyFormat === "raw" || !hasSchema) return;
  try {
    const body = await engine.editor.convert({ request: requestOf(tab), to });
    const now = findRequest(tabId)?.spec;
    if (now?.body === tab.spec.body && now?.bodyFormat === bodyFormat) updateSpec(tabId, { body });
  } catch (error) {
    showToast({ text: `The body is left as it was typed. ${messageOf(error)}` });
  }
}
