<script lang="ts">
  import { needName } from "#main/core/workspace/run/need-names.ts";
  import { engine } from "../../bridge/engine.ts";
  import { type RequestTab, updateSpec } from "../../shell/tabs.ts";
  import { callOf } from "../../state/calls.ts";
  import { openFile } from "../../state/file-tabs.ts";
  import { activeScope } from "../../state/scope.ts";
  import { workspace } from "../../state/workspace.ts";
  import Button from "../../ui/Button.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import Verdict from "./Verdict.svelte";
  import NeedsList from "./NeedsList.svelte";

  const { tab }: { tab: RequestTab } = $props();

  const origin = $derived(tab.origin);
  const needs = $derived(tab.spec.needs);
  const isRunning = $derived(callOf(tab.id)?.running);
  const all = query((signal) => {
    void [isRunning, workspace.state.view, activeScope.state];
    return engine.workspace.needs({ request: { spec: { needs }, origin } }, { signal });
  });
</script>

<p class="muted">
  Requests that run first, such as a login. Each runs once, and again when its captures are gone or
  a call has ended UNAUTHENTICATED.
</p>
<NeedsList
  needs={needs ?? []}
  owner={origin?.file}
  onValue={(list) => updateSpec(tab.id, { needs: list.length > 0 ? list : undefined })}
/>
{#if all.error}
  <ErrorCard error={all.error} />
{:else if all.value?.length}
  <p class="muted">In the order that they run, with those that its folders need:</p>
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

<style>
  ol {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.45rem;
    margin: 0;
    padding: 0;
  }
</style>
