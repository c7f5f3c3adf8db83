<script lang="ts">
  import type { PageTab } from "../../shell/tabs.ts";
  import Loading from "../../ui/Loading.svelte";
  import Body from "./Body.svelte";
  import CallBar from "./CallBar.svelte";
  import { captures, keyOf, takeDrop } from "./captures.ts";
  import PasteBox from "./PasteBox.svelte";

  const { tab }: { tab: PageTab } = $props();

  const ref = $derived(captures.state.shown);
  const capture = $derived(captures.state.list.find(({ id }) => id === ref?.capture));
  const call = $derived(capture?.calls?.[ref?.call ?? 0]);
</script>

<section class="fill page" aria-label={tab.title} ondrop={takeDrop}>
  {#if ref}
    {#if call}<CallBar {ref} {call} />{/if}
    <!-- A keyed list gives each body its own `ref` for good, which late answers can rely on. -->
    {#each [ref] as one (keyOf(one))}<Body ref={one} url={call?.url} />{/each}
  {:else}
    <PasteBox />
  {/if}
  {#if captures.state.opening > 0}<div class="fill opening"><Loading label="Reading" /></div>{/if}
</section>

<style>
  .page {
    position: relative;
  }
  .opening {
    position: absolute;
    inset: 0;
    z-index: 6;
    background: var(--surface);
    animation: appear 0s 300ms backwards;
  }
  @keyframes appear {
    from {
      opacity: 0;
    }
  }
</style>
