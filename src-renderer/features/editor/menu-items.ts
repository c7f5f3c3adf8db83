import type { editor } from "monaco-editor/editor";
import type { MenuItem } from "../../ui/menu.ts";

/** Gets the offset in the text, and where the menu opens. */
export type ItemsAt = (offset: number, at: MouseEvent) => Promise<MenuItem[]>;

/** The items that an editor's owner puts at the top of its menu. */
export const ownItems: WeakMap<editor.ICodeEditor, ItemsAt> = new WeakMap();
