<script lang="ts">
  import { plural } from "#main/core/text.ts";
  import type { ImportReport } from "#main/core/workspace/import/write.ts";
  import Button from "../../ui/Button.svelte";
  import Dialog from "../../ui/Dialog.svelte";

  const { report, onDone }: { report: ImportReport; onDone: () => void } = $props();
  const { source, folder, requests, environments, skipped } = $derived(report);
</script>

<Dialog
  title="Imported {plural(requests.length, 'request')} from {source}"
  width="44rem"
  onClose={() => onDone()}
>
  <p>They are in the new folder <code>{folder}</code>. No file was replaced.</p>
  {#if environments.length > 0}
    <p>Choose an environment at the top right to use their variables: {environments.join(", ")}.</p>
  {/if}
  {#if skipped.length > 0}
    <h3>Not carried over</h3>
    <ul>
      {#each skipped as line (line)}<li>{line}</li>{/each}
    </ul>
  {/if}
  {#snippet actions()}<Button variant="primary" autofocus onclick={() => onDone()}>
      Close
    </Button>{/snippet}
</Dialog>

<style>
  ul {
    margin: -0.6rem 0 0;
    padding-left: 1.3rem;
    overflow-wrap: anywhere;
  }
</style>
