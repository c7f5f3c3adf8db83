<script lang="ts">
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";

  const { label, warnings = [] }: { label: string; warnings: string[] | undefined } = $props();
</script>

{#if warnings.length > 0}
  <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
  <div class="line warnings" role="note" aria-label={label} tabindex="0">
    <TriangleAlert />
    <div class="grow">
      <strong>{label}.</strong>
      {#each warnings as warning (warning)}<p class={{ alone: warnings.length === 1 }}>
          {warning}
        </p>{/each}
    </div>
  </div>
{/if}

<style>
  .warnings {
    flex: none;
    align-items: start;
    max-height: min(6.5rem, 35%);
    padding: 0.4rem 0.9rem;
    overflow-y: auto;
    background: var(--warning-soft);
    font-size: var(--small);
    overflow-wrap: anywhere;
  }
  .warnings :global(.lucide) {
    color: var(--warning);
  }
  strong {
    font-weight: 600;
  }
  .alone {
    display: inline;
  }
</style>
