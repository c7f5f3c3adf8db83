import { autoUpdate, computePosition, flip, offset, shift, size } from "@floating-ui/dom";
import type { Attachment } from "svelte/attachments";

const MARGIN = 8;

/**
 * Shows an element as the browser's own popover beside an anchor, so that Escape and a click
 * elsewhere close it. The focus goes in, and returns to where it was.
 */
export function floatBeside(
  anchor: { getBoundingClientRect(): DOMRect },
  align: "start" | "end",
  onClose: () => void,
): Attachment<HTMLElement> {
  return (element) => {
    const opener = document.activeElement as HTMLElement | null;
    const { style } = element;
    const middleware = [
      offset(4),
      flip({ padding: MARGIN }),
      shift({ padding: MARGIN }),
      size({
        padding: MARGIN,
        apply: ({ availableHeight }) => void (style.maxHeight = `${availableHeight}px`),
      }),
    ];
    const place = (): void => {
      const options = { strategy: "fixed", placement: `bottom-${align}`, middleware } as const;
      void computePosition(anchor, element, options).then(({ x, y }) => {
        Object.assign(style, { left: `${x}px`, top: `${y}px` });
      });
    };
    const onToggle = (): void => (element.matches(":popover-open") ? undefined : onClose());

    Object.assign(style, { inset: "auto", margin: "0", color: "inherit" });
    element.popover = "auto";
    element.showPopover();
    element.addEventListener("toggle", onToggle);
    if (!element.contains(document.activeElement)) element.focus();
    const stop = autoUpdate(anchor, element, place);
    return () => {
      stop();
      element.removeEventListener("toggle", onToggle);
      const focused = document.activeElement;
      if (focused === document.body || element.contains(focused)) opener?.focus();
    };
  };
}
