<script lang="ts">
  import type { MessageAddress } from "#main/engine/calls/state.ts";
  import { engine } from "../../bridge/engine.ts";
  import { appearance } from "../../ui/appearance.ts";
  import EmptyState from "../../ui/EmptyState.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import JsonLine from "../../ui/JsonLine.svelte";
  import { pull } from "../../ui/pull.svelte.ts";
  import VirtualList from "../../ui/VirtualList.svelte";
  import { formatCount } from "./format.ts";

  const { message }: { message: MessageAddress } = $props();

  const SIGNS = { same: " ", added: "+", removed: "−" };
  const LINE_CHARS = 2000;

  const changes = pull(
    () => message,
    (wanted) => engine.calls.changes(wanted),
  );
</script>

{#if changes.error}
  <div class="sheet"><ErrorCard error={changes.error} /></div>
{:else if changes.value?.type === "first"}
  <EmptyState title="Nothing to compare with" text="No earlier message went the same way." />
{:else if changes.value?.type === "too-large"}
  <EmptyState title="Too large to compare" text="Save both messages and compare the files." />
{:else if changes.value}
  {@const { lines, previous } = changes.value}
  <p class="muted">
    {lines.every(({ change }) => change === "same") ? "The same as" : "Compared with"}
    #{formatCount(previous + 1)}
  </p>
  <VirtualList
    role="group"
    aria-label="Changes"
    tabindex={0}
    wide
    count={lines.length}
    rowHeight={Math.round(appearance.state.fontSize * 1.55)}
  >
    {#snippet row(at)}
      {@const { change = "same", text = "" } = lines[at] ?? {}}
      <pre class={change}>{SIGNS[change]} <JsonLine
          text={text.slice(0, LINE_CHARS)}
        />{text.length > LINE_CHARS ? "…" : ""}</pre>
    {/snippet}
  </VirtualList>
{/if}

<style>
  p {
    padding: 0.5rem 0.9rem;
  }
  pre {
    padding: 0 0.9rem;
    line-height: 1.6;
  }
  .added {
    background: var(--ok-soft);
  }
  .removed {
    background: var(--danger-soft);
  }
</style>
