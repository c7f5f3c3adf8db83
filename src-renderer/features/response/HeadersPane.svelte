<script lang="ts">
  import type { RequestTab } from "../../shell/tabs.ts";
  import EmptyState from "../../ui/EmptyState.svelte";
  import { callOf } from "../../state/calls.ts";
  import { formatDuration } from "./format.ts";
  import MetadataTable from "../../ui/MetadataTable.svelte";

  const { tab }: { tab: RequestTab } = $props();
  const call = $derived(callOf(tab.id)?.state);
  const times = $derived(
    Object.entries({
      "Headers after": call?.headersMs,
      "first message after": call?.firstMessageMs,
      "ended after": call?.outcome && call.elapsedMs,
    }).flatMap(([label, ms]) => (ms === undefined ? [] : `${label} ${formatDuration(ms)}`)),
  );
</script>

{#if call?.headers}
  <div class="sheet">
    <MetadataTable label="Headers" entries={call.headers} />
    <p class="muted">{times.join(", ")}.</p>
  </div>
{:else if call?.outcome}
  <EmptyState title="No headers" text="The call ended before the server sent any." />
{:else}
  <EmptyState title="No headers yet" text="The server sends them ahead of its first message." />
{/if}
