<script lang="ts">
  import type { RequestTab } from "../../shell/tabs.ts";
  import EmptyState from "../../ui/EmptyState.svelte";
  import { callOf } from "../../state/calls.ts";
  import CheckList from "./CheckList.svelte";
  import { ignorePath } from "./snapshots.ts";

  const { tab }: { tab: RequestTab } = $props();
  const review = $derived(callOf(tab.id)?.state?.review);
</script>

{#if review}
  <div class="sheet">
    <CheckList checks={review.checks} onIgnore={(path) => ignorePath(tab, path)} />
  </div>
{:else}
  <EmptyState title="No results yet" text="Checks run when the call has ended with a status." />
{/if}
