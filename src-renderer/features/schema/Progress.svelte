<script lang="ts">
  import type { LoadProgress } from "#main/core/schema/schema.ts";
  import { plural } from "#main/core/text.ts";
  import Loading from "../../ui/Loading.svelte";

  const { progress, onCancel }: { progress?: LoadProgress; onCancel: () => void } = $props();
</script>

<Loading
  label={progress ? `${progress.label} ${plural(progress.total, "file")}…` : "Loading the schema…"}
  fraction={progress && progress.done / Math.max(progress.total, 1)}
  {onCancel}
/>
