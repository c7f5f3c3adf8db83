<script lang="ts">
  import Dialog from "../../ui/Dialog.svelte";
  import { exporting } from "./exporting.ts";
  import Progress from "./Progress.svelte";

  const { slow } = $derived(exporting.state);
</script>

{#if slow}
  <Dialog title={slow.title} width="26rem" onClose={() => slow?.cancel()}>
    <Progress progress={slow.progress} onCancel={slow.cancel} />
  </Dialog>
{/if}
