// One editor serves every tab. Each tab keeps its own text model, and so its undo history.
import { editBetween, lineBreakOf } from "#main/core/codec/body/syntax/edit.ts";
import { isSpace } from "#main/core/codec/body/syntax/scanner.ts";
import type { Span } from "#main/core/codec/body/syntax/tree.ts";
import { onTabClosed, updateSpec } from "../../shell/tabs.ts";
import type { Checked } from "./faults.svelte.ts";
import { createEditor, editor, Range } from "./monaco-setup.ts";

export interface BodyDocument {
  tabId: string;
  model: editor.ITextModel;
  /** The tab's body when the two last agreed. */
  body: string;
  /** The model's text, which has even line breaks where the body may not. */
  text: string;
  view?: editor.ICodeEditorViewState | null;
  checked?: Checked;
}

const documents = new Map<string, BodyDocument>();
let isFollowing = false;

export const element: HTMLElement = document.createElement("div");
export const bodyEditor: editor.IStandaloneCodeEditor = createEditor(element, {
  model: null,
  ariaLabel: "Request body",
  tabSize: 2,
  suggest: { showWords: false, insertMode: "replace" },
  renderValidationDecorations: "on",
});

onTabClosed((tabId) => {
  documents.get(tabId)?.model.dispose();
  documents.delete(tabId);
});

export function rangeOf(model: editor.ITextModel, { start, end }: Span): Range {
  return Range.fromPositions(model.getPositionAt(start), model.getPositionAt(end));
}

export function documentOf(model: editor.ITextModel | null): BodyDocument | undefined {
  return [...documents.values()].find((one) => one.model === model);
}

export function openDocument(tabId: string, body: string): BodyDocument {
  const known = documents.get(tabId);
  if (known) return known;
  const model = editor.createModel(body, "json");
  model.setEOL(
    lineBreakOf(body) === "\n" ? editor.EndOfLineSequence.LF : editor.EndOfLineSequence.CRLF,
  );
  model.updateOptions({
    tabSize: 2,
    indentSize: 2,
    bracketColorizationOptions: { enabled: false, independentColorPoolPerBracketType: false },
  });
  const opened: BodyDocument = { tabId, model, body, text: model.getValue() };
  // The tab has each keystroke at once, so what is on screen is always what is sent.
  model.onDidChangeContent(() => {
    opened.text = model.getValue();
    if (!isFollowing) updateSpec(tabId, { body: (opened.body = opened.text) });
  });
  documents.set(tabId, opened);
  return opened;
}

/** Where an offset has gone, if nothing but spaces has changed before it. */
function sameSpot(before: string, after: string, offset: number): number | undefined {
  const isBlank = (text: string, at: number): boolean => isSpace(text.charCodeAt(at));
  let to = 0;
  for (let from = 0; from < offset; from++) {
    if (isBlank(before, from)) continue;
    while (isBlank(after, to)) to++;
    if (before[from] !== after[to++]) return undefined;
  }
  return to;
}

/** Takes a change that was made elsewhere, such as in the form, as one step that can be undone. */
export function follow(shown: BodyDocument, body: string): void {
  if (shown.body === body) return;
  const { model } = shown;
  const [before, after] = [
    shown.text,
    body.replace(/^\ufeff/, "").replace(/\r\n?|\n/g, model.getEOL()),
  ];
  const edit = editBetween(before, after);
  const cursor = bodyEditor.getModel() === model ? bodyEditor.getPosition() : null;
  const offset = cursor ? sameSpot(before, after, model.getOffsetAt(cursor)) : undefined;
  shown.body = body;
  isFollowing = true;
  try {
    model.pushStackElement();
    model.pushEditOperations(null, [{ range: rangeOf(model, edit), text: edit.text }], () => null);
    model.pushStackElement();
  } finally {
    isFollowing = false;
  }
  if (offset !== undefined) bodyEditor.setPosition(model.getPositionAt(offset));
}
