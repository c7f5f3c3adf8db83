<script lang="ts">
  import type { TypePart } from "#main/core/schema/browse/rows.ts";
  import SymbolLink from "./SymbolLink.svelte";

  const { parts }: { parts: TypePart[] } = $props();
</script>

<span class="mono muted">
  {#each parts as { text, link }, at (at)}{#if link}<SymbolLink
        name={link}
        {text}
      />{:else}{text}{/if}{/each}
</span>
