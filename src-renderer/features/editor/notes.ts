// Draws what a read-only editor shows beside its text: readings in their colour, and pictures.
import type { editor, IRange } from "monaco-editor/editor";
import type { Span } from "#main/core/codec/body/syntax/tree.ts";
import type { ShownText } from "#main/engine/calls/state.ts";

const PICTURE_PIXELS = 136;

function rangeOf(model: editor.ITextModel, { start, end }: Span): IRange {
  const [from, to] = [model.getPositionAt(start), model.getPositionAt(end)];
  return {
    startLineNumber: from.lineNumber,
    startColumn: from.column,
    endLineNumber: to.lineNumber,
    endColumn: to.column,
  };
}

/** Gives the function that takes them away again. */
export function drawNotes(
  view: editor.ICodeEditor,
  { notes, pictures }: Omit<ShownText, "text">,
): () => void {
  const model = view.getModel();
  if (!model || notes.length + pictures.length === 0) return () => {};
  const decorations = view.createDecorationsCollection(
    notes
      .filter(({ isReading }) => isReading)
      .map((note) => ({ range: rangeOf(model, note), options: { inlineClassName: "reading" } })),
  );
  let zones: string[] = [];
  view.changeViewZones((accessor) => {
    zones = pictures.map(({ offset, url, field }) => {
      const { lineNumber } = model.getPositionAt(
        notes.find((note) => note.isReading && note.start > offset)?.end ?? offset,
      );
      const domNode = Object.assign(document.createElement("div"), { className: "picture" });
      domNode.style.paddingLeft = `${model.getLineFirstNonWhitespaceColumn(lineNumber) - 1}ch`;
      const image = Object.assign(new Image(), { src: url, alt: `The picture in ${field}` });
      const zone = { afterLineNumber: lineNumber, heightInPx: PICTURE_PIXELS, domNode };
      const id = accessor.addZone(zone);
      image.addEventListener("load", () => {
        zone.heightInPx = Math.min(PICTURE_PIXELS, image.naturalHeight + 8);
        view.changeViewZones((later) => later.layoutZone(id));
      });
      domNode.append(image);
      return id;
    });
  });
  return () => {
    decorations.clear();
    if (view.getModel())
      view.changeViewZones((accessor) => zones.forEach((id) => accessor.removeZone(id)));
  };
}

/** The selection, or the line that a copy takes when there is none. */
export function copiedSpan(view: editor.ICodeEditor): Span | undefined {
  const [model, selection] = [view.getModel(), view.getSelection()];
  if (!model || !selection) return undefined;
  if (!selection.isEmpty())
    return {
      start: model.getOffsetAt(selection.getStartPosition()),
      end: model.getOffsetAt(selection.getEndPosition()),
    };
  const start = model.getOffsetAt({ lineNumber: selection.startLineNumber, column: 1 });
  return { start, end: start + model.getLineLength(selection.startLineNumber) };
}
