<script lang="ts">
  import { detailOf } from "#main/core/errors.ts";
  import Plug from "@lucide/svelte/icons/plug";
  import { type Diagnosis, reportLines } from "#main/core/diagnosis/report.ts";
  import type { RequestTab } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import EmptyState from "../../ui/EmptyState.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import Loading from "../../ui/Loading.svelte";
  import Notice from "../../ui/Notice.svelte";
  import { copyText } from "../../ui/toasts.ts";
  import { callOf } from "../../state/calls.ts";
  import Chain from "./Chain.svelte";
  import { checkConnection, checks, stopCheck } from "./checking.ts";
  import Remedies from "./Remedies.svelte";
  import { destinationOf, MODE_NAMES, routeKey } from "../../state/connection.ts";
  import Steps from "./Steps.svelte";

  const { tab }: { tab: RequestTab } = $props();

  const { endpoint, mode, latest, error } = $derived(destinationOf(tab));
  const check = $derived(checks.state[tab.id]);
  const failure = $derived.by(() => {
    if (check && "error" in check && check.key === routeKey(tab)) return check.error;
    const call = callOf(tab.id);
    const isSameWay = call && routeKey({ ...tab, ...call.request }) === routeKey(tab);
    return (
      error ?? (!latest && isSameWay && call.error?.code === "connection" ? call.error : undefined)
    );
  });

  function copy(diagnosis: Diagnosis): Promise<void> {
    return copyText(
      reportLines(diagnosis)
        .map(({ text }) => text)
        .join("\n"),
      "the report",
    );
  }
</script>

{#snippet again(diagnosis: Diagnosis)}
  <Button onclick={() => checkConnection(tab.id)}>Check again</Button>
  <Button onclick={() => copy(diagnosis)}>Copy report</Button>
{/snippet}

{#if check && "stop" in check}
  <Loading label="Checking the connection…" onCancel={() => stopCheck(tab.id)} />
{:else if failure}
  <div class="sheet">
    <ErrorCard error={failure}>
      <Remedies detail={detailOf(failure, "connection")} {tab} />
      <Button onclick={() => checkConnection(tab.id)}>Check again</Button>
    </ErrorCard>
  </div>
{:else if latest}
  {@const { problem, tls, identity } = latest}
  <div class="sheet">
    {#if problem}
      <Notice tone="danger" title={problem.title}>
        <p>{problem.explanation} {problem.advice}</p>
        {#snippet actions()}
          <Remedies detail={latest} {tab} />
          {@render again(latest)}
        {/snippet}
      </Notice>
    {:else}
      <Notice tone="ok" title="The connection to {latest.target} works">
        <p>{tls ? `${tls.version}, ${tls.cipher}` : "Plaintext"}</p>
        {#snippet actions()}{@render again(latest)}{/snippet}
      </Notice>
    {/if}
    {#each latest.warnings as warning, at (at)}<Notice><p>{warning}</p></Notice>{/each}
    <Steps steps={latest.steps} />
    {#if latest.chain.length > 0}<Chain title="Server's chain" certificates={latest.chain} />{/if}
    {#if identity}<Chain title="Client certificate" certificates={[identity]} />{/if}
  </div>
{:else if endpoint && mode}
  <EmptyState
    icon={Plug}
    title="Not connected yet"
    text="Calls go to {endpoint.label}{endpoint.prefix} ({mode === 'detect'
      ? 'TLS or plaintext'
      : MODE_NAMES[mode]}). A check sends a health check, and never this request."
  >
    <Button onclick={() => checkConnection(tab.id)}>Check connection</Button>
  </EmptyState>
{:else}
  <EmptyState
    icon={Plug}
    title="Not connected yet"
    text="Each step of connecting to the address shows here."
  >
    {#if tab.spec.address || tab.origin}<Button onclick={() => checkConnection(tab.id)}>
        Check connection
      </Button>{/if}
  </EmptyState>
{/if}
