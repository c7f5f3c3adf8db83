// Shows, after a value of base64 or hex, what it decodes to.
import { type BodyDocument, rangeOf } from "./documents.ts";
import type { Checked } from "./faults.svelte.ts";
import { editor } from "./monaco-setup.ts";

const shownIds = new WeakMap<editor.ITextModel, string[]>();

export function showDecoded({ model, text }: BodyDocument, checked: Checked): void {
  if (checked.text !== text) return;
  const decorations = checked.decoded.map((value): editor.IModelDeltaDecoration => ({
    range: rangeOf(model, value),
    options: {
      stickiness: editor.TrackedRangeStickiness.NeverGrowsWhenTypingAtEdges,
      after: {
        content: ` = ${value.text}`,
        inlineClassName: "decoded-value",
        inlineClassNameAffectsLetterSpacing: true,
        cursorStops: editor.InjectedTextCursorStops.Left,
      },
    },
  }));
  shownIds.set(model, model.deltaDecorations(shownIds.get(model) ?? [], decorations));
}
