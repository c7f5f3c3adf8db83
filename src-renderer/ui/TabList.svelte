<script lang="ts">
  import type { Snippet } from "svelte";
  import { moveAmongTabs } from "./keys.ts";

  interface Props {
    label: string;
    /** `isSet` puts a dot on a tab that shows no count. */
    tabs: { id: string; title: string; count?: number; isSet?: boolean }[];
    selected: string | undefined;
    onSelect: (id: string) => void;
    /**
     * Keeps room for counts and for what is at the far end, so that neither moves anything as it
     * changes. In a narrow strip the far end has a line of its own.
     */
    steady?: boolean;
    /** Puts the tabs on more lines when room runs out, and keeps what is at the far end whole. */
    wraps?: boolean;
    /** At the strip's far end. */
    children?: Snippet;
  }

  const { label, tabs, selected, onSelect, steady, wraps, children }: Props = $props();
</script>

<div class="frame">
  <div class={["strip", { steady, wraps }]}>
    <div role="tablist" aria-label={label} tabindex="-1" onkeydown={moveAmongTabs}>
      {#each tabs as { id, title, count, isSet } (id)}
        <button
          type="button"
          role="tab"
          class={{ dotted: isSet && !count }}
          title={isSet ? "Has settings" : undefined}
          aria-selected={id === selected}
          tabindex={id === selected ? 0 : -1}
          onclick={() => onSelect(id)}
        >
          {title}{#if count || (steady && count !== undefined)}<span class="count">
              {count ? ` ${count}` : ""}
            </span>{/if}
        </button>
      {/each}
    </div>
    {#if children}<div class="line end">{@render children()}</div>{/if}
  </div>
</div>

<style>
  .frame {
    flex: none;
    container-type: inline-size;
  }
  .strip {
    --inset: 0.55rem;
    display: flex;
    column-gap: 0.5rem;
    padding: 0 0.4rem;
    box-shadow: inset 0 -1px var(--border);
  }
  @media (max-width: 1100px) {
    .strip {
      --inset: 0.4rem;
    }
  }
  [role="tablist"] {
    display: flex;
    flex: none;
    flex-wrap: wrap;
    max-width: 100%;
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
  .dotted::before {
    content: "";
    position: absolute;
    top: 0.75rem;
    right: calc(var(--inset) - 0.5rem);
    width: 0.4rem;
    height: 0.4rem;
    border-radius: 50%;
    background: var(--accent);
  }
  .wraps [role="tablist"] {
    flex: 0 1 auto;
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
  .steady .count {
    display: inline-block;
    width: 1.15rem;
    margin-right: -0.4rem;
    font-size: var(--small);
    text-align: left;
    white-space: pre;
  }
  .steady .end {
    flex: 1;
    justify-content: flex-end;
    height: var(--strip);
  }
  @container (width < 54rem) {
    .steady {
      flex-direction: column;
      padding: 0;
      box-shadow: none;
    }
    .steady [role="tablist"] {
      padding-inline: 0.4rem;
      box-shadow: inset 0 -1px var(--border);
    }
    .steady .end {
      flex: none;
      justify-content: flex-start;
      width: 100%;
      height: 2.1rem;
      padding: 0.45rem 0.4rem 0;
    }
  }
</style>
