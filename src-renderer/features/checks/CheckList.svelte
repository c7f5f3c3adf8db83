<script lang="ts">
  import type { CheckResult } from "#main/core/client/result.ts";
  import JsonLine from "../../ui/JsonLine.svelte";
  import SnapshotResult from "./SnapshotResult.svelte";
  import Verdict from "./Verdict.svelte";

  interface Props {
    checks: CheckResult[];
    /** Adds a path to those that the request's snapshot ignores. */
    onIgnore?: (path: string) => void;
  }

  const { checks, onIgnore }: Props = $props();
</script>

<ul aria-label="Check results">
  {#each checks as { expression, capture, passed, error, actual, snapshot }, at (at)}
    <li>
      {#if snapshot}<SnapshotResult {snapshot} {onIgnore} />{:else}
        <Verdict {passed} />
        <div>
          <p class="mono">
            {#if capture}<span class="muted">{`{{${capture}}} ← `}</span>{/if}{expression}
          </p>
          {#if error}<p>{error}</p>{/if}
          {#each actual as part (part.expression)}
            <p class="mono">
              <span class="muted">{part.expression} is</span>
              <JsonLine text={part.value} />
            </p>
          {/each}
        </div>{/if}
    </li>
  {/each}
</ul>

<style>
  ul {
    display: grid;
    gap: 0.7rem;
    margin: 0;
    padding: 0;
    list-style: none;
    white-space: normal;
  }
  li {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    gap: 0.6rem;
  }
  li > :global(span) {
    margin-top: 0.1rem;
  }
  p {
    overflow-wrap: anywhere;
  }
</style>
