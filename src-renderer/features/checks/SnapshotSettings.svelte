<script lang="ts">
  import { engine } from "../../bridge/engine.ts";
  import { type RequestTab, updateSpec } from "../../shell/tabs.ts";
  import { callOf } from "../../state/calls.ts";
  import Button from "../../ui/Button.svelte";
  import Checkbox from "../../ui/Checkbox.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import { accepted } from "./accepted.ts";
  import ListRow from "./ListRow.svelte";
  import { ignoredBy, saveReply, setIgnored } from "./snapshots.ts";

  const { tab }: { tab: RequestTab } = $props();

  const origin = $derived(tab.origin);
  const data = $derived(tab.spec.data);
  const isOn = $derived(Boolean(tab.spec.snapshot));
  const ignored = $derived(ignoredBy(tab));
  const hasReply = $derived(callOf(tab.id)?.state?.outcome?.type === "status");
  const view = query((signal) => {
    void [accepted.state.writes, hasReply];
    if (origin?.file === undefined) return undefined;
    return engine.workspace.snapshot({ request: { spec: { data }, origin } }, { signal });
  });

  function setPath(at: number, text = ""): void {
    setIgnored(tab, ignored.toSpliced(at, 1, ...(text === "" ? [] : [text])));
  }
</script>

<p class="muted">A saved reply, with its status, that every later reply must match.</p>
{#if origin?.file === undefined}
  <p>Save the request first, since its snapshot lies beside it.</p>
{:else}
  <div class="line wraps">
    <Checkbox
      label="Compare with a snapshot"
      checked={isOn}
      onValue={(checked) => updateSpec(tab.id, { snapshot: checked || undefined })}
    />
    <span class="grow"></span>
    <Button
      unavailable={!hasReply}
      title={hasReply ? undefined : "Send the request first"}
      onclick={() => saveReply(tab)}
    >
      Save the reply
    </Button>
  </div>
  {#if isOn}<p class="muted">Fields that are not compared:</p>{/if}
  {#each isOn ? [...ignored, ""] : [] as text, at (at)}
    <ListRow
      label="Ignored field {at + 1}"
      {text}
      placeholder={at === 0 ? "items.id" : "Another field"}
      onValue={(value) => setPath(at, value)}
      onRemove={at < ignored.length ? () => setPath(at) : undefined}
    />
  {/each}
  {#if view.error}
    <ErrorCard error={view.error} />
  {:else if view.value?.saved}
    <details>
      <summary class="muted"><span class="mono">{view.value.file}</span></summary>
      <pre class="mono">{view.value.saved.body}{view.value.saved.status}</pre>
    </details>
  {:else if view.value && isOn}
    <p class="muted">No reply is saved yet, so this check fails.</p>
  {/if}
{/if}

<style>
  .wraps {
    flex-wrap: wrap;
  }
  summary {
    cursor: pointer;
    overflow-wrap: anywhere;
  }
  pre {
    margin: 0.4rem 0 0;
    padding: 0.6rem 0.8rem;
    border-radius: var(--radius);
    background: var(--surface-sunken);
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
</style>
