<script lang="ts">
  import type { Snippet } from "svelte";
  import type { Tone } from "./icon.ts";

  interface Props {
    tone?: Exclude<Tone, "neutral">;
    title?: string;
    children?: Snippet;
    /** The buttons that put it right. */
    actions?: Snippet;
  }

  const { tone = "warning", title, children, actions }: Props = $props();
</script>

<div
  class="card notice"
  role={tone === "danger" ? "alert" : undefined}
  style:background="var(--{tone}-soft)"
>
  {#if title}<p class="title">{title}</p>{/if}
  {@render children?.()}
  {#if actions}<div class="line actions">{@render actions()}</div>{/if}
</div>

<style>
  .notice {
    display: flex;
    flex-direction: column;
    gap: 0.4rem;
    overflow-wrap: anywhere;
  }
  .title {
    font-weight: 600;
    white-space: pre-line;
  }
  .actions {
    flex-wrap: wrap;
    margin-top: 0.3rem;
  }
  .actions:empty {
    display: none;
  }
</style>
