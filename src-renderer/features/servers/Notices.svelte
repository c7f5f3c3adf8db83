<script lang="ts">
  import type { RequestTab } from "../../shell/tabs.ts";
  import Lazy from "../../ui/Lazy.svelte";
  import type { Loader } from "../../ui/lazy.ts";

  const { tab }: { tab: RequestTab } = $props();
  const load: Loader<{ tab: RequestTab }> = () => import("./LeftNotice.svelte");
</script>

{#if tab.left || tab.lostCredentials}<Lazy {load} props={{ tab }} />{/if}
