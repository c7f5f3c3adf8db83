<script lang="ts">
  import type { BodyRef, CaptureSummary } from "#main/engine/decoder/state.ts";
  import { engine } from "../../bridge/engine.ts";
  import { withRecovery } from "../../shell/recovery.ts";
  import { openRequest } from "../../shell/tabs.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import TabList from "../../ui/TabList.svelte";
  import { captures, keyOf, schemaChoice, showBody } from "./captures.ts";
  import { requireEncoded } from "./edits.ts";

  const { ref, call }: { ref: BodyRef; call: NonNullable<CaptureSummary["calls"]>[number] } =
    $props();

  const SIDES = [
    { id: "request", title: "Request" },
    { id: "response", title: "Response" },
  ];

  async function makeRequest(): Promise<void> {
    const sent = { ...ref, side: "request" as const };
    await requireEncoded(keyOf(sent));
    const input = {
      ...sent,
      type: captures.state.choices[keyOf(sent)]?.type,
      schema: schemaChoice(call.url),
    };
    openRequest({ spec: await withRecovery(() => engine.decoder.toRequest(input)) });
  }
</script>

<TabList
  label="Side of the call"
  tabs={SIDES}
  selected={ref.side}
  onSelect={(side) => showBody({ ...ref, side: side as BodyRef["side"] })}
>
  <div class="line about">
    <span class="muted truncate" title={call.url}>{call.url}</span>
    <Badge tone={call.outcome === "OK" ? "ok" : "danger"}>{call.outcome}</Badge>
    <Button variant="link" onclick={makeRequest}>Open as a request</Button>
  </div>
</TabList>

<style>
  .about {
    margin-right: 0.7rem;
    white-space: nowrap;
  }
</style>
