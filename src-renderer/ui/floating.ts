import {
  autoUpdate,
  computePosition,
  type ComputePositionConfig,
  flip,
  offset,
  shift,
  size,
} from "@floating-ui/dom";
import type { Attachment } from "svelte/attachments";

const MARGIN = 8;

interface Anchor {
  getBoundingClientRect(): DOMRect;
}

/** Gives the function that stops it. */
function keepBeside(anchor: Anchor, element: HTMLElement, how: ComputePositionConfig): () => void {
  return autoUpdate(anchor, element, () => {
    void computePosition(anchor, element, { strategy: "fixed", ...how }).then(({ x, y }) => {
      Object.assign(element.style, { left: `${x}px`, top: `${y}px` });
    });
  });
}

/**
 * Shows an element as the browser's own popover beside an anchor, so that Escape and a click
 * elsewhere close it. The focus goes in, and returns to where it was.
 */
export function floatBeside(
  anchor: Anchor,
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
    const onToggle = (): void => (element.matches(":popover-open") ? undefined : onClose());

    Object.assign(style, { inset: "auto", margin: "0", color: "inherit" });
    element.popover = "auto";
    element.showPopover();
    element.addEventListener("toggle", onToggle);
    if (!element.contains(document.activeElement)) element.focus();
    const stop = keepBeside(anchor, element, { placement: `bottom-${align}`, middleware });
    return () => {
      stop();
      element.removeEventListener("toggle", onToggle);
      const focused = document.activeElement;
      if (focused === document.body || element.contains(focused)) opener?.focus();
    };
  };
}

/** Shows a list under a field, above all else. The focus stays in the field, which closes it. */
export function floatBelow(field: Element): Attachment<HTMLElement> {
  return (element) => {
    const middleware = [offset(4), flip({ padding: MARGIN }), shift({ padding: MARGIN })];
    Object.assign(element.style, { inset: "auto", margin: "0", color: "inherit" });
    element.popover = "manual";
    element.showPopover();
    return keepBeside(field, element, { placement: "bottom-start", middleware });
  };
}
