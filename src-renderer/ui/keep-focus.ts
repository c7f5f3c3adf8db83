// When the control with the focus goes away, the focus moves to its neighbour and not to nowhere.

const CONTROLS = "a[href], button, input, select, textarea, summary, [tabindex]";

/** What takes the focus when a whole view inside its parent is replaced. */
const HOME = "[data-focus-home]";

/** An ancestor of the focused control, and what came before the control's branch in it. */
interface Level {
  parent: Element;
  branch: Element;
  before: Element | null;
}

function levelsAbove(branch: Element): Level[] {
  const { parentElement: parent, previousElementSibling: before } = branch;
  return parent ? [{ parent, branch, before }, ...levelsAbove(parent)] : [];
}

const isUsable = (element: Element): boolean =>
  element.isConnected && element.checkVisibility() && !element.matches(":disabled");

/** The controls in an ancestor: those from the lost one's place on, then those before it. */
function nearest({ parent, branch, before }: Level): HTMLElement[] {
  const controls = [...parent.querySelectorAll<HTMLElement>(CONTROLS)].filter(
    (control) => control.tabIndex >= 0 && isUsable(control),
  );
  const mark = branch.isConnected ? branch : before;
  const follows = (control: Element): boolean =>
    !mark?.isConnected ||
    mark.compareDocumentPosition(control) === Node.DOCUMENT_POSITION_FOLLOWING;
  return [
    ...parent.querySelectorAll<HTMLElement>(HOME),
    ...controls.filter(follows),
    ...controls.filter((control) => !follows(control)).reverse(),
  ];
}

export function keepFocus(): void {
  let held: { control: Element; levels: Level[] } | undefined;

  function rescue(): void {
    const focused = document.activeElement;
    if (!held || (focused && focused !== document.body && isUsable(focused))) return;
    const { control, levels } = held;
    held = undefined;
    watcher.disconnect();
    // The user clicked on something that takes no focus.
    if (isUsable(control)) return;
    for (const level of levels.filter(({ parent }) => parent.isConnected)) {
      for (const candidate of nearest(level)) {
        candidate.focus({ preventScroll: true });
        if (document.activeElement === candidate) return;
      }
    }
  }

  // Late, so that code which knows a better place for the focus goes first.
  const check = (): void => void setTimeout(rescue);
  const watcher = new MutationObserver(check);

  addEventListener("focusout", check);
  addEventListener("focusin", ({ target }) => {
    if (!(target instanceof Element)) return;
    held = { control: target, levels: levelsAbove(target) };
    watcher.disconnect();
    for (const element of [target, ...held.levels.map(({ parent }) => parent)])
      watcher.observe(element, { childList: true, attributeFilter: ["disabled", "hidden"] });
  });
}
