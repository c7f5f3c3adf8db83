<script lang="ts">
  import type { Snippet } from "svelte";
  import type { Icon, Tone } from "./icon.ts";

  interface Props {
    tone?: Tone;
    icon?: Icon;
    title?: string;
    children: Snippet;
  }

  const { tone = "neutral", icon: Glyph, title, children }: Props = $props();
</script>

<span
  class="badge"
  {title}
  style:color={tone === "neutral" ? "var(--text)" : `var(--${tone})`}
  style:background={tone === "neutral" ? "var(--surface-hover)" : `var(--${tone}-soft)`}
>
  {#if Glyph}<Glyph />{/if}
  {@render children()}
</span>

<style>
  .badge {
    display: inline-flex;
    flex: none;
    align-items: center;
    gap: 0.4rem;
    height: 1.55rem;
    padding: 0 0.65rem;
    border-radius: 1rem;
    font-size: var(--small);
    font-weight: 550;
    white-space: nowrap;
  }
  .badge :global(.lucide) {
    width: 1rem;
    height: 1rem;
  }
</style>
