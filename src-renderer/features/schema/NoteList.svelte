<script lang="ts">
  import Info from "@lucide/svelte/icons/info";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import { formatPlace } from "#main/core/errors.ts";
  import type { SchemaNote } from "#main/core/schema/schema.ts";

  const { notes, total }: { notes: SchemaNote[]; total: number } = $props();
</script>

<ul aria-label="Problems and notes">
  {#each notes as { level, place, message, fix }, at (at)}
    <li>
      {#if level === "error"}<TriangleAlert color="var(--warning)" />{:else}<Info
          class="muted"
        />{/if}
      <div>
        {#if place}<p class="mono muted">{formatPlace(place)}</p>{/if}
        <p>{message} {fix}</p>
      </div>
    </li>
  {/each}
  {#if total > notes.length}<li class="muted">And {total - notes.length} more.</li>{/if}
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
</style>
