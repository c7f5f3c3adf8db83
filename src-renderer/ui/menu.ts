import type { Icon } from "./icon.ts";
import { createStore, type Store } from "./store.svelte.ts";

export type MenuItem =
  | "separator"
  | {
      label: string;
      /** After the label, and fainter. */
      detail?: string;
      run: () => unknown;
      icon?: Icon;
      shortcut?: string;
      /** Makes it a switch. */
      checked?: boolean;
      disabled?: boolean;
      danger?: boolean;
    };

export interface OpenMenu {
  items: MenuItem[];
  anchor: { getBoundingClientRect(): DOMRect };
}

export const menus: Store<{ open?: OpenMenu }> = createStore({});

export function isMenuKey({ key, shiftKey }: KeyboardEvent): boolean {
  return key === "ContextMenu" || (key === "F10" && shiftKey);
}

/** A point for a menu that no click opens. */
export function eventAt(clientX: number, clientY: number): MouseEvent {
  return new MouseEvent("contextmenu", { clientX, clientY });
}

/** Opens a menu under an element, or at the pointer of a right click. */
export function showMenu(items: MenuItem[] | Promise<MenuItem[]>, at: Element | MouseEvent): void {
  const anchor =
    at instanceof Element ? at : { getBoundingClientRect: () => new DOMRect(at.x, at.y) };
  const show = (items: MenuItem[]): void =>
    menus.setState({ open: items.length > 0 ? { items, anchor } : undefined });
  const open = (): void => (Array.isArray(items) ? show(items) : void items.then(show));
  // Linux and macOS ask for the menu while the button is down, and its release would dismiss it.
  if (at instanceof Element || at.buttons === 0) open();
  else addEventListener("pointerup", () => setTimeout(open), { once: true, capture: true });
}
