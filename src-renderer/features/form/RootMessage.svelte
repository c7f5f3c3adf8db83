<script lang="ts">
  import Faults from "./Faults.svelte";
  import Fields from "./Fields.svelte";
  import { getForm, type Spot } from "./form.ts";

  const { spot, typeName }: { spot: Spot; typeName: string } = $props();

  const form = getForm();
  const shape = $derived(form.shapeOf(typeName)?.value);
</script>

<Faults path={spot.path} />
{#if shape?.kind === "message" && (spot.node?.kind ?? "object") === "object"}
  <Fields {spot} {typeName} />
{:else if shape}
  <form.Input {spot} {shape} label={typeName} />
{/if}
