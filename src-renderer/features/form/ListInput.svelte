<script lang="ts">
  import { swapEntries } from "#main/core/codec/body/syntax/edit.ts";
  import type { ArrayNode, Node } from "#main/core/codec/body/syntax/tree.ts";
  import Faults from "./Faults.svelte";
  import { getForm, type InputProps, type Spot } from "./form.ts";
  import RawInput from "./RawInput.svelte";
  import Rows from "./Rows.svelte";
  import { appendItem, itemSpot } from "./spot.ts";

  /** `shape` is that of an item. */
  const { spot, shape, label }: InputProps = $props();

  const form = getForm();
  const items = $derived(spot.node?.kind === "array" ? spot.node.items : []);
  const spotAt = (index: number): Spot =>
    itemSpot(form, spot.node as ArrayNode, index, [...spot.path, index]);
</script>

{#if spot.node && spot.node.kind !== "array"}
  <RawInput {spot} {label} />
{:else}
  <Rows
    count={items.length}
    noun="item"
    framed={shape.kind === "message"}
    onAdd={() => appendItem(form, spot, shape.zero)}
    onRemove={(index) => spotAt(index).remove()}
    onSwap={(a, b) => form.apply(swapEntries(form.text, items[a] as Node, items[b] as Node))}
  >
    {#snippet head(index)}<span class="muted">{index + 1}</span>{/snippet}
    {#snippet row(index)}
      {@const item = spotAt(index)}
      <form.Input spot={item} {shape} label="{label} {index + 1}" />
      <Faults path={item.path} />
    {/snippet}
  </Rows>
{/if}
