<script lang="ts">
  import { Pane, PaneGroup, PaneResizer } from "paneforge";
  import type { Snippet } from "svelte";

  interface Props {
    /** Its position is remembered under this name, which screen readers hear too. */
    name: string;
    direction?: "horizontal" | "vertical";
    /** The first side's share and the least for either, in percent. */
    size?: number;
    minSize?: number;
    /** Shows the second side alone, without building it anew. */
    hideFirst?: boolean;
    first: Snippet;
    second: Snippet;
  }

  const {
    name,
    direction = "horizontal",
    size = 50,
    minSize = 15,
    hideFirst,
    first,
    second,
  }: Props = $props();
</script>

<PaneGroup {direction} autoSaveId="v1 {name}" class="split">
  <Pane defaultSize={size} {minSize} class="fill" hidden={hideFirst}>
    {#if !hideFirst}{@render first()}{/if}
  </Pane>
  <PaneResizer class="divider" aria-label="Resize {name}" hidden={hideFirst} />
  <Pane defaultSize={100 - size} {minSize} class="fill">{@render second()}</Pane>
</PaneGroup>

<style>
  :global {
    .split {
      flex: 1;
      min-width: 0;
      min-height: 0;
    }
    .split > .divider {
      position: relative;
      z-index: 5;
      flex: 0 0 1px;
      outline: 0;
      background: var(--border);
    }
    .split > .divider::after {
      content: "";
      position: absolute;
      inset: -3px;
    }
    .split > .divider:is(:focus-visible, [data-active="pointer"]) {
      background: var(--accent);
      box-shadow: 0 0 0 1px var(--accent);
    }
  }
</style>
