<script lang="ts">
  import type { MetadataEntry } from "#main/core/settings.ts";
  import { nameOf } from "#main/core/workspace/inherit.ts";
  import Button from "../../ui/Button.svelte";
  import { inheritedSettings, originOf } from "../../state/scope.ts";

  const { own, onOverride }: { own: MetadataEntry[]; onOverride: (entry: MetadataEntry) => void } =
    $props();

  const entries = $derived(
    (inheritedSettings().metadata ?? []).filter(
      (entry) => !entry.disabled && !own.some((one) => nameOf(one) === nameOf(entry)),
    ),
  );
</script>

{#if entries.length > 0}
  <section aria-label="Inherited metadata">
    <h3>Inherited</h3>
    {#each entries as entry, at (at)}
      <div class="line">
        <span class="mono muted truncate entry" title={entry.value}>
          {entry.name}: {entry.value}
        </span>
        <span class="muted truncate">{originOf(`metadata.${nameOf(entry)}`)}</span>
        <Button variant="link" aria-label="Override {entry.name}" onclick={() => onOverride(entry)}>
          Override
        </Button>
      </div>
    {/each}
  </section>
{/if}

<style>
  section {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.3rem;
  }
  .line {
    flex-wrap: wrap;
    row-gap: 0;
  }
  .entry {
    flex: 1 1 14rem;
  }
</style>
