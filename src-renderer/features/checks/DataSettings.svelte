<script lang="ts">
  import { MASK } from "#main/core/workspace/variables/mask.ts";
  import { engine } from "../../bridge/engine.ts";
  import { type RequestTab, updateSpec } from "../../shell/tabs.ts";
  import { activeScope, refreshScope } from "../../state/scope.ts";
  import PathInput from "../../ui/PathInput.svelte";
  import { PICK_DATA } from "./data-file.ts";

  const { tab }: { tab: RequestTab } = $props();

  const columns = $derived(activeScope.state.variables.filter(({ source }) => source === "row"));

  async function setData({ id, origin }: RequestTab, typed: string): Promise<void> {
    updateSpec(id, { data: typed || undefined });
    if (!origin) return;
    if (typed === "")
      await engine.workspace.row({ request: { spec: {}, origin } }).then(refreshScope);
    const picked = await engine.workspace.pickedData({ root: origin.workspace, path: typed });
    if (picked !== undefined) updateSpec(id, { data: picked });
  }
</script>

<p class="muted">
  A CSV, JSON or NDJSON file, whose columns become variables. A run sends every row, and Send the
  one that is picked above.
</p>
<PathInput
  label="Data file"
  placeholder="data/orders.csv"
  value={tab.spec.data}
  pick={PICK_DATA}
  onValue={(typed) => setData(tab, typed)}
/>
{#if tab.spec.data && columns.length > 0}
  <dl class="mono" aria-label="Values of the row">
    {#each columns as { name, value } (name)}
      <dt class="muted truncate">{`{{${name}}}`}</dt>
      <dd class="truncate">{value ?? MASK}</dd>
    {/each}
  </dl>
{/if}

<style>
  dl {
    display: grid;
    grid-template-columns: fit-content(50%) minmax(0, 1fr);
    gap: 0.3rem 1rem;
  }
  dl,
  dd {
    margin: 0;
  }
</style>
