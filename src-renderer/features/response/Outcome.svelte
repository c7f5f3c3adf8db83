<script lang="ts">
  import { detailOf } from "#main/core/errors.ts";
  import { statusName } from "#main/core/transport/status.ts";
  import type { CallState } from "#main/engine/calls/state.ts";
  import { runCommand } from "../../shell/commands.ts";
  import type { RequestTab } from "../../shell/tabs.ts";
  import Remedies from "../connection/Remedies.svelte";
  import Button from "../../ui/Button.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import JsonLine from "../../ui/JsonLine.svelte";
  import Notice from "../../ui/Notice.svelte";
  import type { TabCall } from "../../state/calls.ts";

  interface Props {
    call: Pick<TabCall, "error"> & { state?: Pick<CallState, "outcome"> };
    /** The request that a fix would change. A call from the history has none. */
    tab?: RequestTab;
  }

  const { call, tab }: Props = $props();
  const outcome = $derived(call.state?.outcome);
  const MOST_COLOURED = 20_000;
</script>

{#if call.error}
  <ErrorCard error={call.error}>
    {#if tab}<Remedies detail={detailOf(call.error, "connection")} {tab} />{/if}
    {#if detailOf(call.error, "limit")?.isSetting}
      <Button onclick={() => runCommand("view.settings")}>Open Settings</Button>
    {/if}
  </ErrorCard>
{:else if outcome?.type === "status"}
  {@const { code, message } = outcome.status}
  <Notice tone="danger" title="{statusName(code)} ({code})">
    <p class="message">{message || "The server gave no message."}</p>
  </Notice>
  {#each outcome.details as { type, json }, at (at)}
    <section class="card" aria-label={type}>
      <h3>{type}</h3>
      <pre>{#if json.length > MOST_COLOURED}{json}{:else}<JsonLine text={json} />{/if}</pre>
    </section>
  {/each}
{/if}

<style>
  .message,
  pre {
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
  h3 {
    margin-bottom: 0.4rem;
    overflow-wrap: anywhere;
  }
</style>
