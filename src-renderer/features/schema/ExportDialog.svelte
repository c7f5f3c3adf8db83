<script lang="ts">
  import Dialog from "../../ui/Dialog.svelte";
  import type { SlowExport } from "./exporting.ts";
  import Progress from "./Progress.svelte";

  const { slow }: { slow: SlowExport } = $props();
</script>

<Dialog title={slow.title} width="26rem" onClose={slow.cancel}>
  <Progress progress={slow.progress} onCancel={slow.cancel} />
</Dialog>
