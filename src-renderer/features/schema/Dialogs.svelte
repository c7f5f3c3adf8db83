<script lang="ts">
  import { currentRequest, type RequestTab } from "../../shell/tabs.ts";
  import Lazy from "../../ui/Lazy.svelte";
  import type { Loader } from "../../ui/lazy.ts";
  import { exporting, type SlowExport } from "./exporting.ts";
  import { sourceDialog } from "./open.ts";

  const loadSource: Loader<{ tab: RequestTab }> = () => import("./SourceDialog.svelte");
  const loadExport: Loader<{ slow: SlowExport }> = () => import("./ExportDialog.svelte");
  const { slow } = $derived(exporting.state);
  const tab = $derived(currentRequest());
</script>

{#if sourceDialog.state.open && tab}<Lazy load={loadSource} props={{ tab }} />{/if}
{#if slow}<Lazy load={loadExport} props={{ slow }} />{/if}
