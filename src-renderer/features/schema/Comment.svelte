<script lang="ts">
  const { text }: { text: string } = $props();

  // A comment's lines are broken for its file's width. Lists and samples keep theirs.
  const blocks = $derived(
    text
      .split(/\n\s*\n/)
      .filter(Boolean)
      .map((block) => {
        const isSample = block.split("\n").every((line) => /^( {3}|\t)/.test(line));
        return { isSample, text: isSample ? block : block.replace(/\n *(?![ *+-]|\d+\. )/g, " ") };
      }),
  );
</script>

{#each blocks as { isSample, text }, index (index)}
  {#if isSample}
    <pre>{text}</pre>
  {:else}
    <p>
      {#each text.split(/`([^`\n]+)`/) as part, at (at)}{#if at % 2 === 1}<code>
            {part}
          </code>{:else}{part}{/if}{/each}
    </p>
  {/if}
{/each}

<style>
  p {
    white-space: pre-line;
  }
  pre {
    white-space: pre-wrap;
  }
</style>
