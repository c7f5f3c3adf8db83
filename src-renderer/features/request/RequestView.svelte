<script lang="ts">
  import { features } from "../../shell/registry.ts";
  import Slot from "../../shell/Slot.svelte";
  import { editsDefaults, type RequestTab } from "../../shell/tabs.ts";
  import { paint } from "../../ui/first-paint.ts";
  import Split from "../../ui/Split.svelte";
  import { callOf } from "../../state/calls.ts";
  import { preferences } from "../../state/preferences.ts";
  import { targetOf } from "../../state/targets.ts";
  import { labelColor } from "../../ui/label-colors.ts";
  import CallStatus from "../response/CallStatus.svelte";
  import CallButtons from "./CallButtons.svelte";
  import Panes from "./Panes.svelte";

  const { tab }: { tab: RequestTab } = $props();

  const color = $derived(labelColor(targetOf(tab).environment?.color));
  const stacked = $derived(preferences.state.stacked ?? false);

  function onpaste(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (features.some(({ paste }) => paste?.(text, tab))) event.preventDefault();
  }
</script>

<div class="line bar">
  <div class={["part", { color }]} style:--label={color} data-address {onpaste}>
    <Slot name="address" {tab} />
  </div>
  {#if editsDefaults(tab)}
    <span class="grow"></span>
  {:else}
    <div class="part"><Slot name="method" {tab} /></div>
    <CallButtons {tab} />
  {/if}
  <Slot name="request-actions" {tab} />
</div>
<Slot name="request-notice" {tab} />

{#if paint.state.done}
  {#key stacked}
    <Split
      name={stacked ? "the stacked request" : "the request"}
      direction={stacked ? "vertical" : "horizontal"}
      size={44}
      minSize={stacked ? 15 : 25}
    >
      {#snippet first()}
        <Panes {tab} side="request" label="Request"><Slot name="request-tools" {tab} /></Panes>
      {/snippet}
      {#snippet second()}
        <Panes {tab} side="response" label="Response"><CallStatus call={callOf(tab.id)} /></Panes>
      {/snippet}
    </Split>
  {/key}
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
  /* It keeps its width whatever the method. */
  [data-address] {
    flex: 0 0 min(39%, 60% - 11rem);
  }
  .color {
    border-radius: var(--radius);
    outline: 2px solid var(--label);
    outline-offset: 1px;
  }
  @media (max-width: 1100px) {
    .bar {
      gap: 0.4rem;
    }
    .bar > :global(.button) {
      padding-inline: 0.6rem;
    }
  }
</style>
