// The window's own menu, in place of Monaco's, whose Paste needs a permission that the page lacks.
import { editor, KeyCode } from "monaco-editor/editor";
import { eventAt, type MenuItem, showMenu } from "../../ui/menu.ts";
import { ownItems } from "./menu-items.ts";

/** An editor shows those of these that it has. */
const ACTIONS = [
  { id: "wirecall.definition", label: "Go to Definition", shortcut: "F12" },
  { id: "wirecall.format", label: "Format Body", shortcut: "Shift+Alt+F" },
  { id: "actions.find", label: "Find", shortcut: "Mod+F" },
];

function commonItems(view: editor.IStandaloneCodeEditor): MenuItem[] {
  const running = (id: string) => (): void => {
    view.focus();
    view.trigger("menu", id, undefined);
  };
  const cut = { label: "Cut", shortcut: "Mod+X", run: running("editor.action.clipboardCutAction") };
  return [
    ...ACTIONS.filter(({ id }) => view.getAction(id)).map((one) => ({
      ...one,
      run: running(one.id),
    })),
    ...(ownItems.has(view) ? [] : (["separator"] as const)),
    ...(view.getOption(editor.EditorOption.readOnly) ? [] : [cut]),
    { label: "Copy", shortcut: "Mod+C", run: running("editor.action.clipboardCopyAction") },
    { label: "Select All", shortcut: "Mod+A", run: running("editor.action.selectAll") },
  ];
}

function open(
  view: editor.IStandaloneCodeEditor,
  at: MouseEvent,
  position = view.getPosition(),
): void {
  const offset = (position && view.getModel()?.getOffsetAt(position)) ?? 0;
  const withCommon = (own: MenuItem[]): MenuItem[] => [
    ...own,
    ...(own.length > 0 ? (["separator"] as const) : []),
    ...commonItems(view),
  ];
  showMenu(ownItems.get(view)?.(offset, at).then(withCommon) ?? commonItems(view), at);
}

export function attachMenu(view: editor.IStandaloneCodeEditor): void {
  view.onContextMenu(({ event, target: { position } }) => {
    event.preventDefault();
    if (position && !view.getSelection()?.containsPosition(position)) view.setPosition(position);
    open(view, event.browserEvent, position ?? undefined);
  });
  // A Mac has no menu key, and Enter has no other use where nothing can be typed.
  view.onKeyDown((event) => {
    const { keyCode, shiftKey, ctrlKey, metaKey, altKey } = event;
    const isMenuKey =
      keyCode === KeyCode.ContextMenu || keyCode === (shiftKey ? KeyCode.F10 : KeyCode.Enter);
    const position = view.getPosition();
    if (!isMenuKey || ctrlKey || metaKey || altKey || !position || !ownItems.has(view)) return;
    event.preventDefault();
    event.stopPropagation();
    view.revealPosition(position, editor.ScrollType.Immediate);
    const { left = 0, top = 0, height = 0 } = view.getScrolledVisiblePosition(position) ?? {};
    const { x, y } = view.getContainerDomNode().getBoundingClientRect();
    open(view, eventAt(x + left, y + top + height));
  });
}
