// The window's own menu, in place of Monaco's, whose Paste needs a permission that the page lacks.
import { editor } from "monaco-editor/editor";
import { type MenuItem, showMenu } from "../../ui/menu.ts";

/** An editor shows those of these that it has. */
const ACTIONS = [
  { id: "wirecall.definition", label: "Go to Definition", shortcut: "F12" },
  { id: "wirecall.format", label: "Format Body", shortcut: "Shift+Alt+F" },
  { id: "actions.find", label: "Find", shortcut: "Mod+F" },
];

export function attachMenu(view: editor.IStandaloneCodeEditor): void {
  const running = (id: string) => (): void => {
    view.focus();
    view.trigger("menu", id, undefined);
  };
  view.onContextMenu(({ event, target: { position } }) => {
    event.preventDefault();
    if (position && !view.getSelection()?.containsPosition(position)) view.setPosition(position);
    const cut = {
      label: "Cut",
      shortcut: "Mod+X",
      run: running("editor.action.clipboardCutAction"),
    };
    const items: MenuItem[] = [
      ...ACTIONS.filter(({ id }) => view.getAction(id)).map((one) => ({
        ...one,
        run: running(one.id),
      })),
      "separator",
      ...(view.getOption(editor.EditorOption.readOnly) ? [] : [cut]),
      { label: "Copy", shortcut: "Mod+C", run: running("editor.action.clipboardCopyAction") },
      { label: "Select All", shortcut: "Mod+A", run: running("editor.action.selectAll") },
    ];
    showMenu(items, event.browserEvent);
  });
}
