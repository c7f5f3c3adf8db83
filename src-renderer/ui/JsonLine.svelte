<script module lang="ts">
  import { ROW_READING } from "#main/engine/calls/state.ts";

  const [OPEN, CLOSE] = ROW_READING;
  const TOKEN = new RegExp(
    String.raw`("(?:[^"\\]|\\.)*"?)(?=(:)?)|(-?\d[\d.eE+-]*)|(true|false|null)|(// .*)|${OPEN}([^${CLOSE}]*)${CLOSE}?|[^"\dtfn/${OPEN}-]+|.`,
    "g",
  );
</script>

<script lang="ts">
  interface Props {
    /** One line of JSON, whole or cut anywhere. It may hold readings of bytes. */
    text: string;
    /** Puts a space after each colon and comma of compact JSON. */
    spaced?: boolean;
  }

  const { text, spaced }: Props = $props();

  const tokens = $derived(
    [...text.matchAll(TOKEN)].map(([token, quoted, colon, number, word, comment, reading]) => {
      if (comment) return { token, kind: "reading" };
      if (reading !== undefined) return { token: ` ${reading}`, kind: "reading" };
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
  .keyword,
  .reading {
    color: var(--syntax-keyword);
  }
</style>
