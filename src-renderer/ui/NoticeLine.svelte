<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import type { Snippet } from "svelte";
  import IconButton from "./IconButton.svelte";

  interface Props {
    label: string;
    tone?: "accent" | "warning";
    onDismiss?: () => void;
    children: Snippet;
    actions?: Snippet;
  }

  const { label, tone, onDismiss, children, actions }: Props = $props();
</script>

<div
  class={["line", { muted: !tone }]}
  role="note"
  aria-label={label}
  style:background={tone && `var(--${tone}-soft)`}
>
  <p aria-live="polite">{@render children()}</p>
  {@render actions?.()}
  <span class="grow"></span>
  {#if onDismiss}<IconButton icon={X} label="Hide this note" onclick={onDismiss} />{/if}
</div>

<style>
  div {
    flex: none;
    min-height: 2.4rem;
    padding: 0.15rem 0.5rem 0.15rem 1rem;
    border-bottom: 1px solid var(--border);
    overflow-wrap: anywhere;
  }
</style>
