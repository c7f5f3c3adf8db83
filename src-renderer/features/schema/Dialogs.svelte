<script lang="ts">
  import { currentRequest } from "../../shell/tabs.ts";
  import Lazy from "../../ui/Lazy.svelte";
  import { exporting } from "./exporting.ts";
  import { sourceDialog } from "./open.ts";

  const loadSource = () => import("./SourceDialog.svelte");
  const loadExport = () => import("./ExportDialog.svelte");
  const tab = $derived(currentRequest());
</script>

{#if sourceDialog.state.open && tab}<Lazy load={loadSource} props={{ tab }} />{/if}
{#if exporting.state.slow}<Lazy load={loadExport} props={{}} />{/if}
