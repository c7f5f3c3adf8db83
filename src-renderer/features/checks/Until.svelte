<script lang="ts">
  import type { RequestSpec } from "#main/core/settings.ts";
  import { type RequestTab, updateSpec } from "../../shell/tabs.ts";
  import AmountField from "../../ui/AmountField.svelte";

  const { tab }: { tab: RequestTab } = $props();

  function change(part: RequestSpec["until"]): void {
    const until = { ...tab.spec.until, ...part };
    updateSpec(tab.id, { until: (until.messages ?? until.seconds) ? until : undefined });
  }
</script>

<div>
  <AmountField
    label="After messages"
    unit="messages"
    help=""
    placeholder="No limit"
    most={1_000_000_000}
    value={tab.spec.until?.messages}
    onValue={(messages) => change({ messages })}
  />
  <AmountField
    label="After a time"
    unit="s"
    help=""
    placeholder="No limit"
    most={2_147_483}
    value={tab.spec.until?.seconds}
    onValue={(seconds) => change({ seconds })}
  />
</div>

<style>
  div {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(13rem, 100%), 1fr));
    gap: 0.6rem;
  }
</style>
