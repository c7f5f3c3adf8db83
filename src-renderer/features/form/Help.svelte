<script lang="ts">
  const { text }: { text: string } = $props();

  /** Some APIs have a page of comment on every field. */
  const LONGEST = 220;
  let isWhole = $state(false);
  const flowing = $derived(text.replace(/(?<!\n)\n(?![\n\s*-])/g, " "));
  const isLong = $derived(flowing.length > LONGEST);
  const shown = $derived(
    isLong && !isWhole ? `${flowing.slice(0, LONGEST - 40).replace(/\s+\S*$/, "")}…` : flowing,
  );
</script>

{#if text}
  <p class="muted">
    {#each shown.split(/`([^`]+)`/) as part, at (at)}{#if at % 2}<code>
          {part}
        </code>{:else}{part}{/if}{/each}
    {#if isLong}<button type="button" onclick={() => (isWhole = !isWhole)}>
        {isWhole ? "Less" : "More"}
      </button>{/if}
  </p>
{/if}

<style>
  p {
    white-space: pre-line;
    overflow-wrap: anywhere;
  }
  button {
    color: var(--accent);
  }
</style>
