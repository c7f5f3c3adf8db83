<script lang="ts">
  import ChevronLeft from "@lucide/svelte/icons/chevron-left";
  import ChevronRight from "@lucide/svelte/icons/chevron-right";
  import { untrack } from "svelte";
  import { detailOf } from "#main/core/errors.ts";
  import { describeReport } from "#main/core/workspace/run-result.ts";
  import { engine } from "../../bridge/engine.ts";
  import { type RequestTab, titleOf } from "../../shell/tabs.ts";
  import { callOf } from "../../state/calls.ts";
  import { refreshScope } from "../../state/scope.ts";
  import { askTrust } from "../../state/trust.ts";
  import Button from "../../ui/Button.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import NoticeLine from "../../ui/NoticeLine.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import TextInput from "../../ui/TextInput.svelte";
  import { startRun } from "./runs.ts";

  const { tab }: { tab: RequestTab } = $props();

  const origin = $derived(tab.origin);
  const data = $derived(tab.spec.data);
  const isRunning = $derived(callOf(tab.id)?.running);
  let picked: number | undefined;
  const row = query((signal) => {
    // Each Send reads the file anew, which may have changed.
    void isRunning;
    const input = { request: { spec: { data }, origin }, number: picked };
    return engine.workspace.row(input, { signal }).finally(() => untrack(refreshScope));
  });
  const {
    number = 1,
    count = 1,
    warnings = [],
  } = $derived(row.value ?? { number: 1, count: 1, warnings: [] });
  const question = $derived(detailOf(row.error, "trust"));
  const fault = $derived(row.error ?? warnings[0]);
  $effect.pre(() => {
    void data;
    picked = undefined;
  });

  function pick(wanted: number): void {
    if (!Number.isInteger(wanted)) return;
    picked = Math.min(Math.max(wanted, 1), count);
    row.refresh();
  }
</script>

<NoticeLine label="Data row" tone={row.error ? "warning" : undefined}>
  {#if row.error}
    {describeReport(row.error).join(" ")}
  {:else}
    Send uses one row of <span class="mono">{data}</span>
  {/if}
  {#snippet actions()}
    {#if question}
      <Button variant="link" onclick={() => askTrust(question).then(row.refresh)}>Allow…</Button>
    {:else if row.error}
      <Button variant="link" onclick={() => pick(1)}>Read it again</Button>
    {:else}
      <div class="line picker">
        <IconButton icon={ChevronLeft} label="Previous row" onclick={() => pick(number - 1)} />
        <TextInput
          label="Row"
          inputmode="numeric"
          style="width: {String(count).length + 1}ch"
          value={String(number)}
          onValue={(typed) => typed.trim() && pick(Number(typed))}
        />
        <span>of {count.toLocaleString("en-US")}</span>
        <IconButton icon={ChevronRight} label="Next row" onclick={() => pick(number + 1)} />
      </div>
      {#if origin?.file}
        <Button variant="link" onclick={() => startRun(origin.file ?? "", titleOf(tab))}>
          Run all rows
        </Button>
      {/if}
    {/if}
  {/snippet}
</NoticeLine>
{#if fault && !row.error}
  <NoticeLine label="Data warning" tone="warning">{describeReport(fault).join(" ")}</NoticeLine>
{/if}

<style>
  .picker {
    flex: none;
    gap: 0.4rem;
    --control: 1.9rem;
  }
</style>
