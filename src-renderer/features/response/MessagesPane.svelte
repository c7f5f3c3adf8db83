<script lang="ts">
  import Inbox from "@lucide/svelte/icons/inbox";
  import Send from "@lucide/svelte/icons/send-horizontal";
  import { STATUS } from "#main/core/transport/status.ts";
  import type { CallState } from "#main/engine/calls/state.ts";
  import Slot from "../../shell/Slot.svelte";
  import type { RequestTab } from "../../shell/tabs.ts";
  import EmptyState from "../../ui/EmptyState.svelte";
  import { shortcutLabel } from "../../ui/keys.ts";
  import Loading from "../../ui/Loading.svelte";
  import { callOf } from "../../state/calls.ts";
  import MessageDetail from "./MessageDetail.svelte";
  import Outcome from "./Outcome.svelte";
  import Stream from "./Stream.svelte";
  import Warnings from "./Warnings.svelte";

  const { tab }: { tab: RequestTab } = $props();

  const call = $derived(callOf(tab.id));
  const outcome = $derived(call?.state?.outcome);
  const code = $derived(outcome?.type === "status" ? outcome.status.code : undefined);
  const cancelled = $derived(code === STATUS.CANCELLED || call?.error?.code === "cancelled");
  const failed = $derived(!cancelled && (!!call?.error || (code ?? STATUS.OK) !== STATUS.OK));
  const filled = $derived(!!call?.state?.count);

  // The last call that had messages stays built beneath a cover, so that the next one reuses its
  // editor. Building one takes longer than a whole call.
  let kept: CallState | undefined;
  const shown = $derived((kept = filled ? call?.state : kept));
</script>

<div class="fill stage" hidden={failed && !filled}>
  {#if shown}
    <div class={["fill", { stale: !filled }]}>
      {#if shown.kind === "unary"}
        <MessageDetail {tab} call={shown} index={0} />
      {:else}
        {#key shown.id}<Stream {tab} call={shown} />{/key}
      {/if}
    </div>
  {/if}
  {#if !filled}
    <div class="fill cover">
      {#if call?.running}
        <Loading label={call.state ? "Waiting for the server…" : "Preparing the call…"} />
      {:else if call}
        <EmptyState
          icon={Inbox}
          title={cancelled ? "Cancelled before any message came" : "The call ended with no message"}
        />
      {:else if tab.spec.method}
        <EmptyState
          icon={Send}
          title="No reply yet"
          text="Press Send, or {shortcutLabel('Mod+Enter')}."
        />
      {:else}
        <Slot name="welcome" {tab} />
      {/if}
    </div>
  {/if}
</div>

<!-- How a call ended comes after its messages, where it pushes none of them away. -->
{#if call && failed}
  <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
  <div class={["sheet", { brief: filled }]} tabindex="0"><Outcome {call} {tab} /></div>
{/if}
<Warnings label="Check what was sent" warnings={call?.state?.warnings} />
<Slot name="response-notice" {tab} />

<style>
  .brief {
    flex: none;
    max-height: 40%;
    padding: 0.7rem;
    border-top: 1px solid var(--border);
  }
  .stage {
    position: relative;
  }
  /* A reply that comes at once replaces the last one with no blank between them. */
  .stage :global(.stale) {
    visibility: hidden;
    transition: visibility 0s 80ms;
  }
  .cover {
    position: absolute;
    inset: 0;
  }
</style>
