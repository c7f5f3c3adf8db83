<script lang="ts">
  import type { Snippet } from "svelte";

  interface Props {
    label: string;
    /** Beside the label, such as a type or where a value comes from. */
    note?: string;
    help?: string;
    error?: string;
    /** Gets the id to put on the input. */
    children: Snippet<[id: string]>;
  }

  const { label, note, help, error, children }: Props = $props();
  const id = $props.id();
</script>

<div class="field">
  <div class="line">
    <label for={id}>{label}</label>
    {#if note}<span class="muted truncate" title={note}>{note}</span>{/if}
  </div>
  {#if help}<p class="muted">{help}</p>{/if}
  {@render children(id)}
  {#if error}<p class="error" role="alert">{error}</p>{/if}
</div>

<style>
  .field {
    display: flex;
    flex-direction: column;
    gap: 0.3rem;
    min-width: 0;
  }
  label {
    flex: none;
    font-weight: 550;
  }
  .error {
    color: var(--danger);
  }
</style>
