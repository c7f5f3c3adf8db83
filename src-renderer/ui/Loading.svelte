<script lang="ts">
  import Button from "./Button.svelte";

  interface Props {
    label: string;
    /** From 0 to 1, where it is known. */
    fraction?: number;
    onCancel?: () => void;
  }

  const { label, fraction, onCancel }: Props = $props();

  // Quick work shows nothing, so that it does not flicker.
  const DELAY_MS = 300;
  let shown = $state(false);
  $effect(() => {
    const timer = setTimeout(() => (shown = true), DELAY_MS);
    return () => clearTimeout(timer);
  });
</script>

<div class="loading">
  {#if shown}
    <p class="muted">{label}</p>
    {#if fraction === undefined}<progress aria-label={label}></progress>
    {:else}<progress aria-label={label} value={fraction}></progress>{/if}
    {#if onCancel}<Button onclick={onCancel}>Cancel</Button>{/if}
  {/if}
</div>

<style>
  .loading {
    display: flex;
    flex: 1;
    flex-direction: column;
    align-items: center;
    justify-content: center;
    gap: 0.7rem;
    padding: 1.2rem;
    text-align: center;
    overflow-wrap: anywhere;
  }
  progress {
    width: min(14rem, 100%);
    accent-color: var(--accent);
  }
</style>
