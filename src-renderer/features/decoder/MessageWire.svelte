<script lang="ts">
  import Split from "../../ui/Split.svelte";
  import FieldTree from "./FieldTree.svelte";
  import HexView from "./HexView.svelte";
  import Readings from "./Readings.svelte";
  import { createSelection } from "./selection.svelte.ts";

  /** A call, and one of its messages. */
  const { id, index }: { id: string; index: number } = $props();

  const selection = createSelection(() => ({ source: { call: id, index }, key: `${id} ${index}` }));
</script>

<Split name="the fields" size={56} minSize={20}>
  {#snippet first()}<FieldTree {selection} />{/snippet}
  {#snippet second()}
    <HexView
      source={selection.source}
      field={selection.field}
      onPick={(byte) => selection.pick(byte)}
    />
  {/snippet}
</Split>
{#if selection.field}
  <div class="fill readings"><Readings field={selection.field} /></div>
{/if}

<style>
  .readings {
    flex: 0 0 min(35%, 11rem);
    border-top: 1px solid var(--border);
  }
</style>
