import "monaco-editor/features/bracketMatching/register";
import "monaco-editor/features/clipboard/register";
import "monaco-editor/features/codeAction/register";
import "monaco-editor/features/codeEditor/register";
import "monaco-editor/features/codicon/register";
import "monaco-editor/features/comment/register";
import "monaco-editor/features/cursorUndo/register";
import "monaco-editor/features/find/register";
import "monaco-editor/features/folding/register";
import "monaco-editor/features/format/register";
import "monaco-editor/features/gotoError/register";
import "monaco-editor/features/hover/register";
import "monaco-editor/features/linesOperations/register";
import "monaco-editor/features/longLinesHelper/register";
import "monaco-editor/features/multicursor/register";
import "monaco-editor/features/placeholderText/register";
import "monaco-editor/features/readOnlyMessage/register";
import "monaco-editor/features/smartSelect/register";
import "monaco-editor/features/snippet/register";
import "monaco-editor/features/toggleTabFocusMode/register";
import "monaco-editor/features/tokenization/register";
import "monaco-editor/features/wordOperations/register";
// The "suggest" feature does not bring the list of suggestions itself.
import "monaco-editor/editor/contrib/suggest/browser/suggestController";
import "./monaco.css";
import { editor } from "monaco-editor/editor";
import EditorWorker from "monaco-editor/editor/editor.worker?worker";
import { appearance } from "#renderer/ui/appearance.ts";
import { attachMenu } from "./context-menu.ts";
import { registerGrammars } from "./grammars.ts";
import { applyTheme, fontOptions } from "./theme.ts";

export * from "monaco-editor/editor";

self.MonacoEnvironment = { getWorker: () => new EditorWorker() };
registerGrammars();
applyTheme();
appearance.subscribe(applyTheme);
document.fonts.addEventListener("loadingdone", () => editor.remeasureFonts());

/** Tab indents, so it takes Escape and then Tab to move on to the next control. */
function leaveOnEscapeTab(element: HTMLElement): void {
  let escaped = false;
  function onKey(event: KeyboardEvent): void {
    // Kept from the editor, the key does what it does everywhere else.
    if (escaped && event.key === "Tab") event.stopPropagation();
    if (event.key !== "Shift") escaped = event.key === "Escape";
  }
  element.addEventListener("keydown", onKey, true);
  element.addEventListener("pointerdown", () => (escaped = false), true);
}

/** An editor that looks like the rest of the window, and follows its theme and font size. */
export function createEditor(
  element: HTMLElement,
  options: editor.IStandaloneEditorConstructionOptions,
): editor.IStandaloneCodeEditor {
  const created = editor.create(element, {
    ...fontOptions(),
    automaticLayout: true,
    // A text area works with every input method and screen reader, and on a page over plain HTTP.
    editContext: false,
    fixedOverflowWidgets: true,
    hover: { above: false },
    contextmenu: false,
    dragAndDrop: false,
    wrappingIndent: "indent",
    minimap: { enabled: false },
    lineNumbersMinChars: 3,
    lineDecorationsWidth: 4,
    padding: { top: 10, bottom: 10 },
    scrollBeyondLastLine: false,
    scrollbar: { verticalScrollbarSize: 10, horizontalScrollbarSize: 10, useShadows: false },
    overviewRulerBorder: false,
    hideCursorInOverviewRuler: true,
    renderLineHighlightOnlyWhenFocus: true,
    bracketPairColorization: { enabled: false },
    unusualLineTerminators: "off",
    wordBasedSuggestions: "off",
    ...options,
  });
  attachMenu(created);
  leaveOnEscapeTab(element);
  return created;
}
