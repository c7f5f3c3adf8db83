<script lang="ts">
  interface Props {
    /** One line of JSON, whole or cut anywhere. */
    text: string;
    /** Puts a space after each colon and comma of compact JSON. */
    spaced?: boolean;
  }

  const { text, spaced }: Props = $props();

  const TOKEN = /("(?:[^"\\]|\\.)*"?)(?=(:)?)|(-?\d[\d.eE+-]*)|(true|false|null)|[^"\dtfn-]+|./g;

  const tokens = $derived(
    [...text.matchAll(TOKEN)].map(([token, quoted, colon, number, word]) => {
      if (quoted) return { token, kind: colon ? "key" : "string" };
      if (number || word) return { token, kind: number ? "number" : "keyword" };
      return { token: spaced ? token.replace(/[:,]/g, "$& ") : token, kind: undefined };
    }),
  );
</script>

{#each tokens as { token, kind }, at (at)}<span class={kind}>{token}</span>{/each}

<style>
  .key {
    color: var(--syntax-key);
  }
  .string {
    color: var(--syntax-string);
  }
  .number {
    color: var(--syntax-number);
  }
  .keyword {
    color: var(--syntax-keyword);
  }
</style>
