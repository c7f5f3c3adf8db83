<script lang="ts">
  import type { Snippet } from "svelte";
  import FieldNote from "./FieldNote.svelte";

  interface Props {
    label: string;
    /** Beside the label, such as a type or where a value comes from. */
    note?: string;
    /** Puts back the value that the field overrides. */
    onReset?: () => void;
    help?: string;
    error?: string;
    /** Gets the id to put on the input. */
    children: Snippet<[id: string]>;
  }

  const { label, note, onReset, help, error, children }: Props = $props();
  const id = $props.id();
</script>

<div class="field">
  <div class="line">
    <label for={id}>{label}</label>
    <FieldNote {label} {note} {onReset} />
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
