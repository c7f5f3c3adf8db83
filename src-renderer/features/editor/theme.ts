import { editor } from "monaco-editor/editor";

const SYNTAX = ["key", "string", "number", "keyword", "comment"];

/** Monaco's colours by the token that they come from. */
const COLOURS: Record<string, string[]> = {
  surface: ["editor.background", "editorGutter.background", "input.background"],
  "surface-raised": [
    "editorWidget.background",
    "editorHoverWidget.background",
    "editorHoverWidget.statusBarBackground",
    "editorSuggestWidget.background",
    "editorActionList.background",
    "menu.background",
  ],
  "surface-sunken": [
    "editor.lineHighlightBackground",
    "editor.lineHighlightBorder",
    "list.hoverBackground",
    "textCodeBlock.background",
  ],
  border: [
    "editorWidget.border",
    "editorHoverWidget.border",
    "editorSuggestWidget.border",
    "editorIndentGuide.background1",
    "input.border",
    "menu.border",
    "menu.separatorBackground",
    "widget.border",
  ],
  text: [
    "foreground",
    "editor.foreground",
    "editorCursor.foreground",
    "editorWidget.foreground",
    "editorLineNumber.activeForeground",
    "editorSuggestWidget.foreground",
    "editorSuggestWidget.selectedForeground",
    "editorSuggestWidget.selectedIconForeground",
    "editorActionList.focusForeground",
    "input.foreground",
    "menu.foreground",
    "menu.selectionForeground",
    ...[1, 2, 3, 4, 5, 6].map((level) => `editorBracketHighlight.foreground${level}`),
  ],
  muted: ["editorLineNumber.foreground", "editor.placeholder.foreground", "descriptionForeground"],
  accent: [
    "focusBorder",
    "textLink.foreground",
    "editorSuggestWidget.highlightForeground",
    "editorSuggestWidget.focusHighlightForeground",
  ],
  "accent-soft": [
    "editor.inactiveSelectionBackground",
    "editorSuggestWidget.selectedBackground",
    "editorActionList.focusBackground",
    "editorBracketMatch.background",
    "editorBracketMatch.border",
    "menu.selectionBackground",
  ],
  warning: ["editorWarning.foreground"],
  danger: ["editorError.foreground"],
};

function token(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** The build shortens `#ffffff` to `#fff`, which Monaco refuses. */
function colour(name: string): string {
  return token(name).replace(/^#(.)(.)(.)$/, "#$1$1$2$2$3$3");
}

export function fontOptions(): editor.IEditorOptions {
  const fontSize = parseFloat(token("code-size"));
  return { fontFamily: token("font-mono"), fontSize, lineHeight: Math.round(fontSize * 1.6) };
}

export function applyTheme(): void {
  const colours = Object.entries(COLOURS).flatMap(([name, uses]) =>
    uses.map((use) => [use, colour(name)] as const),
  );
  editor.defineTheme("wirecall", {
    base: document.documentElement.dataset.theme === "dark" ? "vs-dark" : "vs",
    inherit: false,
    rules: [
      { token: "", foreground: colour("text"), background: colour("surface") },
      { token: "variable", foreground: colour("syntax-keyword"), fontStyle: "bold" },
      ...SYNTAX.map((name) => ({ token: name, foreground: colour(`syntax-${name}`) })),
    ],
    colors: {
      ...Object.fromEntries(colours),
      "editor.selectionBackground": `${colour("accent")}40`,
    },
  });
  editor.setTheme("wirecall");
  for (const open of editor.getEditors()) open.updateOptions(fontOptions());
}
