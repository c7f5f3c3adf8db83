<script lang="ts">
  import type { Snippet } from "svelte";
  import type { Icon } from "./icon.ts";

  interface Props {
    icon?: Icon;
    title: string;
    text?: string;
    children?: Snippet;
  }

  const { icon: Glyph, title, text, children }: Props = $props();
</script>

<div class="sheet">
  <div class="empty">
    {#if Glyph}<Glyph class="muted" />{/if}
    <p class="title">{title}</p>
    {#if text}<p class="muted">{text}</p>{/if}
    {#if children}<div class="line actions">{@render children()}</div>{/if}
  </div>
</div>

<style>
  .empty {
    display: flex;
    flex-direction: column;
    align-items: center;
    gap: 0.4rem;
    max-width: min(30rem, 100%);
    margin: auto;
    text-align: center;
    overflow-wrap: anywhere;
  }
  .empty > :global(.lucide) {
    width: 2rem;
    height: 2rem;
    margin-bottom: 0.3rem;
    stroke-width: 1.4;
  }
  .title {
    font-weight: 550;
  }
  .actions {
    flex-wrap: wrap;
    justify-content: center;
    margin-top: 0.7rem;
  }
</style>
