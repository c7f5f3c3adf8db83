<script lang="ts">
  import type { RequestTab } from "../../shell/tabs.ts";
  import Lazy from "../../ui/Lazy.svelte";
  import type { Loader } from "../../ui/lazy.ts";

  const { tab }: { tab: RequestTab } = $props();
  const load: Loader<{ tab: RequestTab }> = () => import("./RowPicker.svelte");
</script>

{#if tab.origin && tab.spec.data?.trim()}{#key tab.id}<Lazy {load} props={{ tab }} />{/key}{/if}
