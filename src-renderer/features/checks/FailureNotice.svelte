<script lang="ts">
  import { type RequestTab, updateTab } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import { callOf } from "../../state/calls.ts";
  import { isAccepted } from "./accepted.ts";

  const { tab }: { tab: RequestTab } = $props();
  const review = $derived(callOf(tab.id)?.state?.review);
  const failed = $derived(
    review?.checks.filter((check) => !check.passed && !isAccepted(check.snapshot)).length ?? 0,
  );
</script>

{#if review && failed > 0}
  <p class="line" role="alert">
    {failed} of {review.checks.length} checks failed.
    <Button variant="link" onclick={() => updateTab(tab.id, { responsePane: "checks" })}>
      Show why
    </Button>
  </p>
{/if}

<style>
  p {
    padding: 0.4rem 1.2rem;
    background: var(--danger-soft);
  }
</style>
