<script lang="ts">
  import RequestView from "../features/request/RequestView.svelte";
  import Lazy from "../ui/Lazy.svelte";
  import { gathered } from "./registry.ts";
  import { tabs } from "./tabs.ts";

  const pages = gathered("pages");
  const shown = $derived(tabs.state.list.filter(({ id }) => id === tabs.state.activeId));
</script>

<!-- A keyed list of one: a view that is being torn down still sees its own tab, never the next. -->
{#each shown as tab (tab.id)}
  {#if tab.kind === "request"}
    <RequestView {tab} />
  {:else}
    {@const page = pages.find(({ id }) => id === tab.page)}
    {#if page}<Lazy load={page.load} props={{ tab }} />{/if}
  {/if}
{/each}
