// All of the body's editor that needs Monaco, so that it loads as one piece.
import { showError } from "../../ui/toasts.ts";
import { formatRequest, sendMessageAt } from "./actions.ts";
import { bodyEditor, documentOf } from "./documents.ts";
import { KeyCode, KeyMod, type Position } from "./monaco-setup.ts";
import { declarationAt } from "./providers.ts";
import { openSymbol } from "../../state/symbol-page.ts";

export { editor } from "./monaco-setup.ts";
export { bodyEditor, element, follow, openDocument, rangeOf } from "./documents.ts";
export { showDecoded } from "./decoded.ts";
export { mark } from "./providers.ts";

async function goToDefinition(position: Position | null): Promise<void> {
  const model = bodyEditor.getModel();
  const found = model && position && (await declarationAt(model, position));
  if (found) openSymbol(found.symbol);
}

/** Sends the message that the cursor is in. */
export async function sendAtCursor(): Promise<void> {
  const shown = documentOf(bodyEditor.getModel());
  const position = bodyEditor.getPosition();
  if (shown && position)
    await sendMessageAt(shown.tabId, shown.text, shown.model.getOffsetAt(position));
}

bodyEditor.addAction({
  id: "wirecall.definition",
  label: "Go to Definition",
  keybindings: [KeyCode.F12],
  run: () => goToDefinition(bodyEditor.getPosition()),
});
bodyEditor.addAction({
  id: "wirecall.format",
  label: "Format Body",
  keybindings: [KeyMod.Shift | KeyMod.Alt | KeyCode.KeyF],
  run: () => formatRequest(documentOf(bodyEditor.getModel())?.tabId ?? ""),
});
bodyEditor.onMouseUp(({ event, target }) => {
  const isCommandClick =
    event.leftButton && (navigator.userAgent.includes("Macintosh") ? event.metaKey : event.ctrlKey);
  if (isCommandClick) goToDefinition(target.position).catch(showError);
});
