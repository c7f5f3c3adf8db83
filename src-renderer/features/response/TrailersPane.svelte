<script lang="ts">
  import { statusName } from "#main/core/transport/status.ts";
  import type { RequestTab } from "../../shell/tabs.ts";
  import EmptyState from "../../ui/EmptyState.svelte";
  import { callOf } from "../../state/calls.ts";
  import MetadataTable from "../../ui/MetadataTable.svelte";

  const { tab }: { tab: RequestTab } = $props();
  const call = $derived(callOf(tab.id)?.state);
</script>

{#if call?.outcome?.type === "status"}
  {@const { code, message } = call.outcome.status}
  <div class="sheet">
    <p>Status {code}, {statusName(code)}{message ? `: ${message}` : ""}</p>
    {#if call.trailers?.length}
      <MetadataTable label="Trailers" entries={call.trailers} />
    {:else}
      <p class="muted">No other trailers came with it.</p>
    {/if}
  </div>
{:else if call?.outcome}
  <EmptyState title="No trailers" text="The call failed before the server ended it." />
{:else}
  <EmptyState title="No trailers yet" text="The server sends them when the call ends." />
{/if}

<style>
  p {
    overflow-wrap: anywhere;
  }
</style>
