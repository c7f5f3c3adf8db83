<script lang="ts">
  import { host } from "../../bridge/host.ts";
  import { showSource } from "./open.ts";
  import { activeSchema } from "../../state/schema.ts";
  import { notesText, sourceText } from "./words.ts";

  const WITHOUT = {
    none: "none",
    waiting: "not loaded",
    loading: "loading…",
    failed: "failed",
    ready: "",
  };
  const { status, summary } = $derived(activeSchema.state);
  const notes = $derived(summary && notesText(summary));
</script>

{#snippet text()}
  Schema: {summary ? sourceText(summary) : WITHOUT[status]}
  {#if notes}· <span class={{ problems: summary?.errorCount }}>{notes}</span>{/if}
{/snippet}

{#if host.restricted}
  <span class="truncate">{@render text()}</span>
{:else}
  <button type="button" class="truncate" title="Change the source" onclick={showSource}>
    {@render text()}
  </button>
{/if}

<style>
  .problems {
    color: var(--warning);
  }
</style>
