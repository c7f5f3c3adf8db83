<script lang="ts">
  import Copy from "@lucide/svelte/icons/copy";
  import type { MetadataEntry } from "#main/core/settings.ts";
  import IconButton from "./IconButton.svelte";
  import { copyText } from "./toasts.ts";

  const { label, entries }: { label: string; entries: MetadataEntry[] } = $props();
</script>

<table class="mono" aria-label={label}>
  <tbody>
    {#each entries as { name, value }, at (at)}
      <tr>
        <th scope="row">{name}</th>
        <td>{value}</td>
        <td>
          <IconButton icon={Copy} label="Copy {name}" onclick={() => copyText(value, name)} />
        </td>
      </tr>
    {/each}
  </tbody>
</table>

<style>
  table {
    width: 100%;
    border-collapse: collapse;
    table-layout: fixed;
  }
  th,
  td {
    padding: 0.45rem 1rem 0.45rem 0;
    border-bottom: 1px solid var(--border);
    text-align: left;
    vertical-align: top;
    overflow-wrap: anywhere;
  }
  th {
    width: 36%;
    color: var(--syntax-key);
    font-weight: inherit;
  }
  td:last-child {
    width: 2rem;
    padding: 0.15rem 0 0;
  }
  tr:not(:hover, :focus-within) td:last-child :global(button) {
    opacity: 0;
  }
</style>
