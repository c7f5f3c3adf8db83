<script lang="ts">
  import type { Snippet } from "svelte";
  import { moveAmongTabs } from "./keys.ts";

  interface Props {
    label: string;
    tabs: { id: string; title: string; count?: number }[];
    selected: string | undefined;
    onSelect: (id: string) => void;
    /** Shortens what is at the far end when room runs out, instead of moving it to a second line. */
    oneLine?: boolean;
    /** Puts the tabs on more lines when room runs out, and keeps what is at the far end whole. */
    wraps?: boolean;
    /** At the strip's far end. */
    children?: Snippet;
  }

  const { label, tabs, selected, onSelect, oneLine, wraps, children }: Props = $props();
</script>

<div class={["strip", { oneLine, wraps }]}>
  <div role="tablist" aria-label={label} tabindex="-1" onkeydown={moveAmongTabs}>
    {#each tabs as { id, title, count } (id)}
      <button
        type="button"
        role="tab"
        aria-selected={id === selected}
        tabindex={id === selected ? 0 : -1}
        onclick={() => onSelect(id)}
      >
        {title}{#if count}<span class="count">{` ${count}`}</span>{/if}
      </button>
    {/each}
  </div>
  {#if children}<div class="line end">{@render children()}</div>{/if}
</div>

<style>
  .strip {
    --inset: 0.55rem;
    display: flex;
    flex: none;
    flex-wrap: wrap;
    column-gap: 0.5rem;
    padding: 0 0.4rem;
    box-shadow: inset 0 -1px var(--border);
  }
  @media (max-width: 1100px) {
    .strip {
      --inset: 0.4rem;
    }
  }
  .oneLine,
  .wraps {
    flex-wrap: nowrap;
  }
  .oneLine [role="tablist"] {
    flex: none;
  }
  [role="tablist"] {
    display: flex;
    flex-wrap: wrap;
  }
  button {
    position: relative;
    height: var(--strip);
    padding: 0 var(--inset);
    color: var(--muted);
    white-space: nowrap;
  }
  button:hover,
  [aria-selected="true"] {
    color: var(--text);
  }
  [aria-selected="true"]::after {
    content: "";
    position: absolute;
    inset: auto var(--inset) 0;
    height: 2px;
    background: var(--accent);
  }
  .wraps [role="tablist"] {
    flex-wrap: wrap;
  }
  .wraps .end {
    flex: none;
    align-self: start;
    height: var(--strip);
  }
  .count {
    color: var(--muted);
  }
  .end > :global(:not(:empty)) {
    margin-block: 0.35rem;
  }
  .end {
    gap: 0.2rem;
    min-height: 0;
    margin-left: auto;
  }
</style>
