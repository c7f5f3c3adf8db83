<script lang="ts">
  import { runCommand } from "../../shell/commands.ts";
  import { features } from "../../shell/registry.ts";
  import Slot from "../../shell/Slot.svelte";
  import { editsDefaults, isUnsaved, type RequestTab } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import { paint } from "../../ui/first-paint.ts";
  import Split from "../../ui/Split.svelte";
  import { callOf } from "../../state/calls.ts";
  import CallStatus from "../response/CallStatus.svelte";
  import CallButtons from "./CallButtons.svelte";
  import Panes from "./Panes.svelte";

  const { tab }: { tab: RequestTab } = $props();

  const finishes = $derived(tab.callKind === "client-stream" || tab.callKind === "bidi");

  function onpaste(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (features.some(({ paste }) => paste?.(text, tab))) event.preventDefault();
  }
</script>

<div class="line bar">
  <div class={["part", { finishes }]} data-address {onpaste}><Slot name="address" {tab} /></div>
  {#if editsDefaults(tab)}
    <span class="grow"></span>
    <Button variant="primary" disabled={!isUnsaved(tab)} onclick={() => runCommand("request.save")}>
      Save
    </Button>
  {:else}
    <div class="part"><Slot name="method" {tab} /></div>
    <CallButtons {tab} />
  {/if}
</div>
<Slot name="request-notice" {tab} />

{#if paint.state.done}
  <Split name="the request" size={44} minSize={25}>
    {#snippet first()}
      <Panes {tab} side="request" label="Request"><Slot name="request-tools" {tab} /></Panes>
    {/snippet}
    {#snippet second()}
      <Panes {tab} side="response" label="Response"><CallStatus call={callOf(tab.id)} /></Panes>
    {/snippet}
  </Split>
{/if}

<style>
  .bar {
    flex: none;
    padding: 0.8rem 0.9rem;
    border-bottom: 1px solid var(--border);
  }
  .part {
    display: grid;
    flex: 1;
    grid-template-columns: minmax(0, 1fr);
    min-width: 0;
  }
  /* It keeps its width when Finish and Cancel come and go. */
  [data-address] {
    flex: 0 0 44%;
  }
  [data-address].finishes {
    flex-basis: min(44%, 50% - 7.5rem);
  }
</style>
