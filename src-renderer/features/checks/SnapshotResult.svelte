<script lang="ts">
  import type { SnapshotReview } from "#main/core/client/result.ts";
  import { plural } from "#main/core/text.ts";
  import Button from "../../ui/Button.svelte";
  import JsonLine from "../../ui/JsonLine.svelte";
  import { isAccepted } from "./accepted.ts";
  import { acceptReply } from "./snapshots.ts";
  import Verdict from "./Verdict.svelte";

  const { snapshot, onIgnore }: { snapshot: SnapshotReview; onIgnore?: (path: string) => void } =
    $props();

  const HEADINGS: Record<SnapshotReview["state"], string> = {
    same: "The reply matches",
    differs: "The reply differs from",
    missing: "There is no snapshot yet at",
    written: "The reply was saved as",
  };
  /** A whole message, the method and the status always count. */
  const CAN_BE_IGNORED = /^(response[.[]|responses\[\d+\].|statusMessage|details)/;
  const { file, differences, more, offer } = $derived(snapshot);
  const verdict = $derived(isAccepted(snapshot) ? "written" : snapshot.state);
</script>

{#snippet value(text: string | undefined)}
  {#if text === undefined}<span class="muted">none</span>{:else}<JsonLine {text} />{/if}
{/snippet}

<Verdict passed={verdict === "same" || verdict === "written"} />
<div class="result">
  <p>
    {HEADINGS[verdict]}
    {#if isAccepted(snapshot)}its snapshot{:else}<span class="mono">{file}</span>{/if}
  </p>
  {#if differences.length > 0}
    <table aria-label="Differences">
      <thead>
        <tr><th>Path</th><th>Snapshot</th><th>Reply</th></tr>
      </thead>
      <tbody>
        {#each differences as { path, saved, actual }, at (at)}
          <tr>
            <td>
              <span class="mono">
                {#each path.split(/(?=\.)/) as step, index (index)}<wbr />{step}{/each}
              </span>
              {#if onIgnore && CAN_BE_IGNORED.test(path)}
                <Button variant="link" aria-label="Ignore {path}" onclick={() => onIgnore(path)}>
                  Ignore
                </Button>
              {/if}
            </td>
            <td class="mono saved">{@render value(saved)}</td>
            <td class="mono actual">{@render value(actual)}</td>
          </tr>
        {/each}
      </tbody>
    </table>
  {/if}
  {#if more > 0}<p class="muted">And {plural(more, "more difference")}.</p>{/if}
  {#if offer}
    <div>
      <Button unavailable={isAccepted(snapshot)} onclick={() => acceptReply(offer)}>
        {snapshot.state === "missing" ? "Save as snapshot" : "Accept this reply"}
      </Button>
    </div>
  {/if}
</div>

<style>
  .result {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.5rem;
    overflow-wrap: anywhere;
  }
  table {
    width: 100%;
    max-width: 60rem;
    border-collapse: collapse;
    table-layout: fixed;
  }
  th {
    color: var(--muted);
    font-size: var(--small);
    font-weight: normal;
    text-align: left;
  }
  th,
  td {
    padding: 0.25rem 0.5rem;
    border-bottom: 1px solid var(--border);
    vertical-align: top;
  }
  tr > :first-child {
    width: 42%;
    padding-left: 0;
  }
  .saved {
    background: var(--danger-soft);
  }
  .actual {
    background: var(--ok-soft);
  }
</style>
