<script lang="ts">
  import { needName } from "#main/core/workspace/run/need-names.ts";
  import { engine } from "../../bridge/engine.ts";
  import { type RequestTab, updateSpec } from "../../shell/tabs.ts";
  import { callOf } from "../../state/calls.ts";
  import { openFile } from "../../state/file-tabs.ts";
  import { activeScope, refreshScope } from "../../state/scope.ts";
  import { workspace } from "../../state/workspace.ts";
  import Button from "../../ui/Button.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import PathInput from "../../ui/PathInput.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import Verdict from "../checks/Verdict.svelte";
  import { PICK_DATA } from "./data-file.ts";
  import NeedsList from "./NeedsList.svelte";

  const { tab }: { tab: RequestTab } = $props();

  const origin = $derived(tab.origin);
  const needs = $derived(tab.spec.needs);
  const isRunning = $derived(callOf(tab.id)?.running);
  const all = query((signal) => {
    void [isRunning, workspace.state.view, activeScope.state];
    return engine.workspace.needs({ request: { spec: { needs }, origin } }, { signal });
  });
  const columns = $derived(activeScope.state.variables.filter(({ source }) => source === "row"));

  async function setData({ id }: RequestTab, typed: string): Promise<void> {
    updateSpec(id, { data: typed || undefined });
    if (!origin) return;
    if (typed === "")
      await engine.workspace.row({ request: { spec: {}, origin } }).then(refreshScope);
    const picked = await engine.workspace.pickedData({ root: origin.workspace, path: typed });
    if (picked !== undefined) updateSpec(id, { data: picked });
  }
</script>

<div class="sheet">
  <section aria-labelledby="needs">
    <h3 id="needs">Needs</h3>
    <p class="muted">
      Requests that run first, such as a login. Each runs once, and again when its captures are gone
      or a call has ended UNAUTHENTICATED.
    </p>
    <NeedsList
      needs={needs ?? []}
      owner={origin?.file}
      onValue={(list) => updateSpec(tab.id, { needs: list.length > 0 ? list : undefined })}
    />
    {#if all.error}
      <ErrorCard error={all.error} />
    {:else if all.value?.length}
      <p class="muted">With those of its folders, in this order:</p>
      <ol aria-label="All needs">
        {#each all.value as { path, isMet } (path)}
          <li class="line">
            <Verdict passed={isMet || undefined} />
            <Button variant="link" onclick={() => openFile(path)}>{needName(path)}</Button>
            <span class="muted truncate">{isMet ? "has run" : "runs at the next Send"}</span>
          </li>
        {/each}
      </ol>
    {/if}
  </section>

  <section aria-labelledby="data">
    <h3 id="data">Data</h3>
    <p class="muted">
      A CSV, JSON or NDJSON file, whose columns become variables. A run sends every row, and Send
      the one that is picked above.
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
          <dd class="truncate">{value ?? "••••••"}</dd>
        {/each}
      </dl>
    {/if}
  </section>
</div>

<style>
  section,
  ol {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.45rem;
  }
  ol,
  dl,
  dd {
    margin: 0;
    padding: 0;
  }
  dl {
    display: grid;
    grid-template-columns: fit-content(50%) minmax(0, 1fr);
    gap: 0.3rem 1rem;
  }
</style>
