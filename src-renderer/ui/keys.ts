const IS_MAC = navigator.userAgent.includes("Macintosh");
const MAC_SIGNS: Record<string, string> = { Mod: "⌘", Ctrl: "⌃", Shift: "⇧", Alt: "⌥", Enter: "↩" };

/** `Mod+Enter` as this system writes it. */
export function shortcutLabel(shortcut: string): string {
  if (!IS_MAC) return shortcut.replace("Mod", "Ctrl");
  return shortcut.replace(/(\w+)(\+|$)/g, (_, key: string) => MAC_SIGNS[key] ?? key);
}

export function isShortcut(event: KeyboardEvent, shortcut: string): boolean {
  const keys = shortcut.replace("Mod", IS_MAC ? "Meta" : "Ctrl").split("+");
  const key = keys.at(-1) ?? "";
  // On a Cyrillic layout, or with Option held, the key types no Latin letter. Its place decides.
  const isLatin = /^[ -~]+$/.test(event.key);
  return (
    (isLatin ? event.key.toLowerCase() === key.toLowerCase() : event.code === `Key${key}`) &&
    event.ctrlKey === keys.includes("Ctrl") &&
    event.metaKey === keys.includes("Meta") &&
    event.shiftKey === keys.includes("Shift") &&
    event.altKey === keys.includes("Alt")
  );
}

/** Where a key moves the selection in a vertical list, or undefined if it does not. */
export function moveInList(key: string, at: number, count: number, page = 10): number | undefined {
  const targets: Record<string, number> = {
    ArrowDown: at + 1,
    ArrowUp: at - 1,
    PageDown: at + page,
    PageUp: at - page,
    Home: 0,
    End: count - 1,
  };
  const target = targets[key];
  return target === undefined || count === 0 ? undefined : Math.max(0, Math.min(count - 1, target));
}

/** Moves along a row of tabs with the arrow keys, and selects the tab that is reached. */
export function moveAmongTabs(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
  const tabs = [...event.currentTarget.querySelectorAll<HTMLElement>('[role="tab"]')];
  const at = tabs.indexOf(event.target as HTMLElement);
  const targets: Record<string, number> = {
    ArrowRight: at + 1,
    ArrowLeft: at - 1,
    Home: 0,
    End: -1,
  };
  const target = targets[event.key];
  if (at === -1 || target === undefined) return;
  event.preventDefault();
  const tab = tabs.at(target % tabs.length);
  tab?.click();
  tab?.focus();
}
