<script lang="ts">
  import Info from "@lucide/svelte/icons/info";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import { formatPlace } from "#main/core/errors.ts";
  import type { SchemaNote } from "#main/core/schema/schema.ts";
  import { plural } from "#main/core/text.ts";
  import Button from "../../ui/Button.svelte";

  const { notes }: { notes: SchemaNote[] } = $props();

  const PAGE = 100;

  let shown = $state(PAGE);
  /** How many knock-ons are drawn, for each note that has been opened. */
  const opened = $state<Record<number, number>>({});
</script>

<ul aria-label="Problems and notes">
  {#each notes.slice(0, shown) as { level, place, message, fix, effects = [] }, at (at)}
    {@const count = opened[at] ?? 0}
    <li>
      {#if level === "error"}<TriangleAlert color="var(--warning)" />{:else}<Info
          class="muted"
        />{/if}
      <div>
        {#if place}<p class="mono muted">{formatPlace(place)}</p>{/if}
        <p>{message} {fix}</p>
        {#if effects.length > 0}
          <details ontoggle={() => (opened[at] ??= PAGE)}>
            <summary class="muted">{plural(effects.length, "place")}</summary>
            {#each effects.slice(0, count) as effect, index (index)}
              <div class="effect">
                {#if effect.place}<p class="mono muted">{formatPlace(effect.place)}</p>{/if}
                <p>{effect.message}</p>
              </div>
            {/each}
            {#if effects.length > count}
              <Button onclick={() => (opened[at] = count + 10 * PAGE)}>Show more places</Button>
            {/if}
          </details>
        {/if}
      </div>
    </li>
  {/each}
  {#if notes.length > shown}
    <li><Button onclick={() => (shown += 10 * PAGE)}>Show more problems and notes</Button></li>
  {/if}
</ul>

<style>
  ul {
    display: grid;
    gap: 0.7rem;
    margin: 0;
    padding: 0;
  }
  li {
    display: flex;
    gap: 0.6rem;
    overflow-wrap: anywhere;
  }
  summary {
    width: fit-content;
    cursor: pointer;
  }
  .effect {
    padding: 0.2rem 0 0.2rem 0.8rem;
    border-left: 1px solid var(--border);
  }
</style>
