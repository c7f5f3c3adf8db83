<script lang="ts">
  import Search from "@lucide/svelte/icons/search";
  import type { Snippet } from "svelte";
  import TextInput from "./TextInput.svelte";

  interface Props {
    title: string;
    /** The text of a filter field, which is shown when this is given. */
    filter?: string;
    filterLabel?: string;
    onFilterKey?: (event: KeyboardEvent) => void;
    /** Icon buttons. */
    children?: Snippet;
  }

  let {
    title,
    filter = $bindable(),
    filterLabel = "Filter",
    onFilterKey,
    children,
  }: Props = $props();
</script>

<div class="header">
  <div class="line title">
    <h2 class="grow truncate">{title}</h2>
    {@render children?.()}
  </div>
  {#if filter !== undefined}
    <TextInput
      bind:value={filter}
      icon={Search}
      label={filterLabel}
      placeholder={filterLabel}
      onkeydown={onFilterKey}
    />
  {/if}
</div>

<style>
  .header {
    padding: 0 0.6rem 0.6rem;
  }
  .title {
    gap: 0.1rem;
    height: var(--strip);
    padding-left: 0.5rem;
  }
</style>
