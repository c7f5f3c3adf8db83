<script lang="ts">
  import { untrack, type Snippet } from "svelte";
  import { floatBeside } from "./floating.ts";

  interface Props {
    /** Render the popover only while it is open. An `autofocus` child gets the focus. */
    anchor: Element;
    label: string;
    align?: "start" | "end";
    width?: string;
    onClose: () => void;
    children: Snippet;
  }

  const { anchor, label, align = "start", width = "28rem", onClose, children }: Props = $props();

  // A press on the anchor closes the popover, and its click would open it again at once.
  function keepClosed(event: PointerEvent): void {
    if (!anchor.contains(event.target as Node)) return;
    const swallow = (click: Event): void => click.stopPropagation();
    window.addEventListener("click", swallow, { capture: true, once: true });
  }
</script>

<svelte:window onpointerdown={keepClosed} />

<div
  class="floating popover"
  style:width
  role="dialog"
  aria-label={label}
  tabindex="-1"
  {@attach (element) => untrack(() => floatBeside(anchor, align, () => onClose())(element))}
>
  {@render children()}
</div>

<style>
  .popover {
    flex-direction: column;
    max-width: calc(100vw - 16px);
    padding: 0;
    white-space: normal;
  }
  .popover:popover-open {
    display: flex;
  }
</style>
