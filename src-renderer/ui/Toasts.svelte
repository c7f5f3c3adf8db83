<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import Button from "./Button.svelte";
  import IconButton from "./IconButton.svelte";
  import { dismiss, toasts } from "./toasts.ts";
</script>

<div class="toasts" aria-live="polite">
  {#each toasts.state.shown as toast (toast)}
    {@const { text, tone = "accent", action } = toast}
    <div
      class="floating line toast"
      role={tone === "danger" ? "alert" : undefined}
      style:border-left-color="var(--{tone === 'neutral' ? 'border' : tone})"
    >
      <p class="grow">{text}</p>
      {#if action}
        <Button
          variant="link"
          onclick={() => {
            dismiss(toast);
            return action.run();
          }}
        >
          {action.label}
        </Button>
      {/if}
      <IconButton icon={X} label="Dismiss" onclick={() => dismiss(toast)} />
    </div>
  {/each}
</div>

<style>
  .toasts {
    position: fixed;
    right: 1rem;
    bottom: 3rem;
    z-index: 60;
    display: grid;
    gap: 0.6rem;
    justify-items: end;
  }
  .toast {
    max-width: 34rem;
    padding: 0.5rem 0.5rem 0.5rem 1rem;
    border-left-width: 3px;
  }
  p {
    max-height: 10rem;
    overflow: hidden;
    overflow-wrap: anywhere;
  }
</style>
