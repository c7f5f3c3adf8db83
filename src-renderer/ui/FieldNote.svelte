<script lang="ts">
  import Button from "./Button.svelte";

  interface Props {
    /** The name of the field that it stands beside. */
    label: string;
    note?: string;
    /** Puts back the value that the field overrides. */
    onReset?: () => void;
  }

  const { label, note, onReset }: Props = $props();
</script>

{#if note}<span class="muted truncate" title={note}>{note}</span>{/if}
{#if onReset}
  <Button variant="link" style="position: relative" onclick={onReset}>
    Reset<span class="visually-hidden">{` ${label}`}</span>
  </Button>
{/if}
