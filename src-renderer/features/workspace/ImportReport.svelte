<script lang="ts">
  import { plural } from "#main/core/text.ts";
  import { addressText, type ImportReport } from "#main/core/workspace/import/report.ts";
  import Button from "../../ui/Button.svelte";
  import Dialog from "../../ui/Dialog.svelte";

  const { report, onDone }: { report: ImportReport; onDone: () => void } = $props();
  const { source, folder, requests, environments, destinations, skipped, notes } = $derived(report);
  const lists = $derived([
    { title: "Not carried over", lines: skipped },
    { title: "Worth a look", lines: notes },
  ]);
</script>

<Dialog
  title="Imported {plural(requests.length, 'request')} from {source}"
  width="44rem"
  onClose={() => onDone()}
>
  <p>
    They are in the new folder <code>{folder}</code>. No file was replaced, and nothing has been
    sent.
    {#if environments.length > 0}Choose an environment at the top right to use its variables.{/if}
  </p>
  <table aria-label="Where the requests will go">
    <thead>
      <tr>
        {#if environments.length > 0}<th>Environment</th>{/if}
        <th>Address</th>
        <th class="count">Requests</th>
      </tr>
    </thead>
    <tbody>
      {#each destinations as destination (destination)}
        <tr>
          {#if environments.length > 0}<td>{destination.environment}</td>{/if}
          <td class="address"><code>{addressText(destination)}</code></td>
          <td class="count">{destination.requests}</td>
        </tr>
      {/each}
    </tbody>
  </table>
  {#each lists.filter(({ lines }) => lines.length > 0) as { title, lines } (title)}
    <h3>{title}</h3>
    <ul>
      {#each lines as line (line)}<li>{line}</li>{/each}
    </ul>
  {/each}
  {#snippet actions()}<Button variant="primary" autofocus onclick={() => onDone()}>
      Close
    </Button>{/snippet}
</Dialog>

<style>
  table {
    width: 100%;
    border-collapse: collapse;
  }
  th,
  td {
    padding: 0.3rem 0.8rem 0.3rem 0;
    border-bottom: 1px solid var(--border);
    text-align: left;
    vertical-align: baseline;
  }
  .address {
    overflow-wrap: anywhere;
  }
  .count {
    padding-right: 0;
    text-align: right;
  }
  ul {
    margin: -0.6rem 0 0;
    padding-left: 1.3rem;
    overflow-wrap: anywhere;
  }
</style>
