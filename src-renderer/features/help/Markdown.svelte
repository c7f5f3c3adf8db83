<script lang="ts">
  import type { MarkedToken, Token } from "marked";
  import { anchorOf, PAGES, unescaped } from "./manual.ts";

  interface Props {
    tokens: Token[];
    /** Gets a link within the manual: `page.md`, `#heading` or both. */
    onLink: (href: string) => void;
  }

  const { tokens, onLink }: Props = $props();

  const isInManual = (href: string): boolean =>
    href.startsWith("#") || PAGES.some(({ file }) => file === href.split("#")[0]);
</script>

{#snippet all(list: Token[])}
  {#each list as MarkedToken[] as token, at (at)}
    {#if token.type === "heading"}
      <svelte:element this={`h${token.depth + 1}`} data-anchor={anchorOf(token.text)}>
        {@render all(token.tokens)}
      </svelte:element>
    {:else if token.type === "paragraph" || token.type === "blockquote"}
      <p>{@render all(token.tokens)}</p>
    {:else if token.type === "code"}
      <pre>{token.text}</pre>
    {:else if token.type === "list"}
      <svelte:element this={token.ordered ? "ol" : "ul"}>
        {#each token.items as item, row (row)}<li>{@render all(item.tokens)}</li>{/each}
      </svelte:element>
    {:else if token.type === "table"}
      <table>
        <thead>
          <tr>
            {#each token.header as cell, column (column)}<th>{@render all(cell.tokens)}</th>{/each}
          </tr>
        </thead>
        <tbody>
          {#each token.rows as cells, row (row)}
            <tr>
              {#each cells as cell, column (column)}<td>{@render all(cell.tokens)}</td>{/each}
            </tr>
          {/each}
        </tbody>
      </table>
    {:else if token.type === "link" && isInManual(token.href)}
      <a
        href={token.href}
        onclick={(event) => {
          event.preventDefault();
          onLink(token.href);
        }}
      >
        {@render all(token.tokens)}
      </a>
    {:else if token.type === "link"}
      <span title={token.href}>{@render all(token.tokens)}</span>
    {:else if token.type === "strong" || token.type === "em"}
      <svelte:element this={token.type}>{@render all(token.tokens)}</svelte:element>
    {:else if token.type === "codespan"}
      <code>{unescaped(token.text)}</code>
    {:else if token.type === "text" && "tokens" in token && token.tokens}
      {@render all(token.tokens)}
    {:else if token.type === "text" || token.type === "escape"}
      {unescaped(token.text)}
    {/if}
  {/each}
{/snippet}

{@render all(tokens)}
