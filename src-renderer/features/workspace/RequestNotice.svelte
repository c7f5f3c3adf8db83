<script lang="ts">
  import type { RequestTab } from "../../shell/tabs.ts";
  import Lazy from "../../ui/Lazy.svelte";
  import type { Loader } from "../../ui/lazy.ts";

  const { tab }: { tab: RequestTab } = $props();
  const load: Loader<{ tab: RequestTab }> = () => import("./FileNotice.svelte");
</script>

{#if tab.origin}<Lazy {load} props={{ tab }} />{/if}
