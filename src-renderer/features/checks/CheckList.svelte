<script lang="ts">
  import type { CheckResult } from "#main/core/client/result.ts";
  import JsonLine from "../../ui/JsonLine.svelte";
  import Verdict from "./Verdict.svelte";

  const { checks }: { checks: CheckResult[] } = $props();
</script>

<ul aria-label="Check results">
  {#each checks as { expression, capture, passed, error, actual }, at (at)}
    <li>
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
      </div>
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
