<script lang="ts">
  import type { CallState } from "#main/engine/calls/state.ts";
  import type { RequestTab } from "../../shell/tabs.ts";
  import EmptyState from "../../ui/EmptyState.svelte";
  import Split from "../../ui/Split.svelte";
  import MessageDetail from "./MessageDetail.svelte";
  import StreamToolbar from "./StreamToolbar.svelte";
  import Timeline from "./Timeline.svelte";
  import { viewOf } from "./views.ts";

  const { tab, call }: { tab: RequestTab; call: CallState } = $props();

  let timeline = $state<Timeline>();
  let latest = $state<number>();
  const index = $derived(viewOf(tab.id).selected ?? latest);
</script>

<StreamToolbar {tab} {call} onJump={(to) => timeline?.jumpTo(to)} />
<Split name="the message list" direction="vertical" size={55}>
  {#snippet first()}
    <Timeline bind:this={timeline} bind:latest {tab} {call} />
  {/snippet}
  {#snippet second()}
    {#if index === undefined}
      <EmptyState title="No message is selected" />
    {:else}
      <MessageDetail {tab} {call} {index} onJump={(to) => timeline?.jumpTo(to)} />
    {/if}
  {/snippet}
</Split>
