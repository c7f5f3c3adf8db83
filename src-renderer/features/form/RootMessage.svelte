<script lang="ts">
  import Faults from "./Faults.svelte";
  import Fields from "./Fields.svelte";
  import { getForm } from "./form.ts";
  import type { Spot } from "./spot.ts";
  import ValueInput from "./ValueInput.svelte";

  const { spot, typeName }: { spot: Spot; typeName: string } = $props();

  const form = getForm();
  const shape = $derived(form.shapeOf(typeName)?.value);
</script>

<Faults path={spot.path} />
{#if shape?.kind === "message" && (spot.node?.kind ?? "object") === "object"}
  <Fields {spot} {typeName} />
{:else if shape}
  <ValueInput {spot} {shape} label={typeName} />
{/if}
